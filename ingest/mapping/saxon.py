"""XSLT 2.0 and 3.0, through SaxonC.

Saxon ends the whole process if one of its objects is used, or merely freed, in another thread than
its own. So they all live in one thread, and only text passes in and out.
"""

import os
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, NamedTuple

_PROTOCOLS = "http://saxon.sf.net/feature/allowedProtocols"
# Freed by the thread itself, as it ends.
_local = threading.local()


class SaxonError(Exception):
    """What Saxon said."""


class Program(NamedTuple):
    path: str
    # The bytes of the stylesheet and its imports, so that an edit is compiled anew.
    modules: tuple[bytes, ...]
    parameters: tuple[tuple[str, str], ...]

    def compile(self) -> None:
        """Raises ImportError if Saxon is not installed."""
        self._with_compiled(lambda saxon, compiled: "")

    def transform(self, xml: str) -> str:
        def run(saxon: Any, compiled: Any) -> str:
            node = saxon.parse_xml(xml_text=xml, encoding="UTF-8")
            return str(compiled.transform_to_string(xdm_node=node) or "")

        return self._with_compiled(run)

    def _with_compiled(self, use: Callable[[Any, Any], str]) -> str:
        def attempt() -> str | SaxonError:
            import saxonche  # type: ignore[import-not-found, import-untyped, unused-ignore]

            known = vars(_local).setdefault("compiled", {})
            try:
                if self not in known:
                    known[self] = self._compiled(saxonche.PySaxonProcessor(license=False))
                return use(*known[self])
            except saxonche.PySaxonApiError as error:
                # Not raised: its traceback would carry Saxon's objects out of the thread.
                return SaxonError(str(error))

        result = _thread(os.getpid()).submit(attempt).result()
        if isinstance(result, SaxonError):
            raise result
        return result

    def _compiled(self, saxon: Any) -> tuple[Any, Any]:
        saxon.set_configuration_property(_PROTOCOLS, "file")
        compiled = saxon.new_xslt30_processor().compile_stylesheet(stylesheet_file=self.path)
        saxon.set_configuration_property(_PROTOCOLS, "none")
        saxon.new_xslt30_processor()  # which is when Saxon takes up a changed setting
        compiled.set_capture_result_documents(True)  # so that they are not written to files
        compiled.set_property("!encoding", "UTF-8")
        for name, value in self.parameters:
            compiled.set_parameter(name, saxon.make_string_value(value, encoding="UTF-8"))
        return saxon, compiled


@cache
def _thread(process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1, f"saxon-{process}")
