"""The commands for annotating."""

from muniment.api.cli.arguments.commands import Commands


def add(command: Commands) -> None:
    action = command.with_actions(
        "annotations", "import or export Web Annotations", module="annotations_command"
    )
    importing = action("import", "store a file's annotations: all of them, or none", json=True)
    importing.add_argument(
        "file", metavar="FILE", help="a JSON list, an AnnotationPage or an AnnotationCollection"
    )
    importing.add_argument("--user", metavar="NAME", required=True, help="who becomes the creator")
    importing.add_argument(
        "--container", metavar="NAME", default="", help="where they go (default: /annotations/)"
    )
    exporting = action("export", "print annotations as one AnnotationPage")
    exporting.add_argument(
        "--container", metavar="NAME", help="one container, even private (default: all public ones)"
    )
