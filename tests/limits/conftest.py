import resource

import pytest

from muniment.kg.settings import MB


@pytest.fixture(scope="session")
def capped():
    """Options for a child process that gets 768 MB, and is killed if it computes for a minute."""

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (768 * MB, 768 * MB))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    return {"preexec_fn": cap}
