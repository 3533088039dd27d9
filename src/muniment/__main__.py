from muniment.api.cli import main

raise SystemExit(main())
