"""The faults themselves. Each says where it landed, or None if the work was over too soon."""

import random
import time
from contextlib import ExitStack
from itertools import count
from typing import NamedTuple

from changing_repository import Repository

from faulting.disk import Disk
from faulting.editions import PAGE_SIZE, RECORDS, Editions
from faulting.installation import Command, Installation, kill
from faulting.tripwire import Catch, Tripwire, Work, family, is_alive, until
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

_SECONDS_OF_TRAFFIC = 5
_SECONDS_FULL = 0.5


class Aim(NamedTuple):
    work: Work
    # What gives rise to it. Without a command, the server's users do.
    command: str = "harvest"
    is_served: bool = False


class Trial:
    def __init__(
        self, repository: Repository, disk: Disk, tripwire: Tripwire, chance: random.Random
    ) -> None:
        self._repository, self._disk, self._tripwire = repository, disk, tripwire
        self._chance = chance
        self.editions = Editions(repository, chance)
        self.editions.revise()
        self.installation = Installation(disk.path / "data", repository.url, tripwire.environment)
        # About how many of the newest edition's records the journal lacks.
        self._left = 0

    def kill_one(self, aim: Aim, misses: int) -> str | None:
        """The process that does the work, alone. Its own workers must then end by themselves."""
        with ExitStack() as stack:
            catch, command = self._catch(stack, aim, misses)
            if catch:
                orphans = family(catch.process)
                catch.process.kill()
                until(lambda: not any(map(is_alive, orphans)), "its workers to end")
            if command and not (catch and catch.process.pid == command.process.pid):
                status, said = command.outcome()
                assert status == 0 or (catch and not aim.is_served and "worker" in said), said
            if aim.is_served:
                self.installation.await_service()
        return catch and catch.place

    def kill_server(self, aim: Aim, misses: int) -> str | None:
        """All its processes at once, or only the first. It must restart, and a harvest go on."""
        with ExitStack() as stack:
            catch, command = self._catch(stack, aim, misses)
            if catch:
                members = family(self.installation.serve().process)
                if self._chance.random() < 1 / 2:
                    kill(members)
                else:
                    kill(members[:1])
                if is_alive(catch.process):
                    catch.process.resume()
                until(lambda: not any(map(is_alive, members)), "the server's processes to end")
                self.installation.stop_serving()
                self.installation.serve()
            if command:
                status, said = command.outcome()
                assert status == 0, said
        return catch and catch.place

    def fill_disk(self, aim: Aim, misses: int) -> str | None:
        """A command must fail with advice or succeed, and a server must recover by itself."""
        with ExitStack() as stack:
            catch, command = self._catch(stack, aim, misses)
            if not catch:
                return None
            writer = command.process if command else self.installation.serve().process
            before = self._refusals()
            with self._disk.full(self._chance.randrange(4096, 16_384), [writer]):
                catch.process.resume()
                if command:
                    status, said = command.outcome()
                    assert status == 0 or (status == 1 and "space" in said), (status, said)
                    was_felt = status == 1
                else:
                    end = time.monotonic() + _SECONDS_OF_TRAFFIC
                    until(lambda: self._refusals() > before or time.monotonic() > end, "a refusal")
                    time.sleep(_SECONDS_FULL)
                    was_felt = self._refusals() > before
            if aim.is_served:
                self.installation.await_service()
        return catch.place if was_felt else None

    def cut_source(self, aim: Aim, misses: int) -> str | None:
        """The line fails in the middle of a page, and stays dead."""
        self._prepare(aim, fresh=True)
        last, share = self._chance.randrange(RECORDS // PAGE_SIZE), self._chance.random()
        pages = count()

        def line(page: bytes) -> int:
            number = next(pages)
            return len(page) if number < last else int(len(page) * share) if number == last else 0

        self._repository.line = line
        with self.installation.command(aim.command) as command:
            status, said = command.outcome()
        self._repository.line = len
        assert status == 1, said
        return f"page {last + 1}, after {share:.0%} of it"

    def _catch(
        self, stack: ExitStack, aim: Aim, misses: int
    ) -> tuple[Catch | None, Command | None]:
        self._prepare(aim, fresh=misses > 0)
        parents = [self.installation.serve().process] if aim.is_served else []
        self._tripwire.set(aim.work, misses)
        if not aim.command:
            end = time.monotonic() + _SECONDS_OF_TRAFFIC
            return self._tripwire.wait(lambda: time.monotonic() > end, *parents), None
        stack.callback(self._note_progress, self._head())
        command = stack.enter_context(self.installation.command(aim.command))
        return self._tripwire.wait(command.has_ended, command.process, *parents), command

    def _prepare(self, aim: Aim, *, fresh: bool) -> None:
        """A harvest that was stopped early is taken up again. Otherwise there is a new edition."""
        if not aim.is_served:
            self.installation.stop_serving()
        if aim.command == "harvest" and (fresh or self._left < RECORDS / 2):
            self.editions.revise()
            self._left = RECORDS

    def _note_progress(self, head_before: int) -> None:
        self._left -= self._head() - head_before

    def _head(self) -> int:
        with Journal(self.installation.data) as journal:
            return changes.head(journal)

    def _refusals(self) -> int:
        statuses = self.installation.traffic.statuses
        return statuses[503] + statuses[507]
