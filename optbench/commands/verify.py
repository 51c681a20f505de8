"""`verify`: hand saved files to the kernel, within limits on work and time.

Readers and solvers are imported only for `problem`, `instance` and `algorithm`.
"""

import math
import os
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from optbench.deadlines import in_time
from optbench.validators.audit.allowance import Allowance
from optbench.validators.audit.documents import Audit
from optbench.validators.audit.problems import Document, Lookup, by_itself
from optbench.validators.audit.proofs import PROOF_MARKS, ProofAudit
from optbench.validators.audit.saved import first_result, result_in, saved_document, walk
from optbench.validators.audit.sweep_folder import documents_in
from optbench.validators.audit.verification import Verification, combined, verdict_on
from optbench.validators.catalogue import NAMES, module_name
from optbench.validators.core.effort import metered
from optbench.validators.core.errors import InputError, unknown
from optbench.validators.core.records import Record
from optbench.validators.reading.text_file import paused_collector

if TYPE_CHECKING:
    from optbench.commands.rerun import Reruns
    from optbench.problems.declaration import Problem


def verify(
    result: object,
    instance: object = None,
    *,
    require: str | None = None,
    problem: "str | Problem | None" = None,
    algorithm: str | Callable[..., Any] | Sequence[str | Callable[..., Any]] | None = None,
    seed: int | None = None,
    work_limit: float | None = None,
    time_limit: float | None = None,
    **options: object,
) -> Verification:
    """Check what a command has saved, in exact arithmetic and with no solver.

    Args:
        result: What a command returned, its JSON data, its path, a sweep's folder, or a list of
            those.
        instance: Your own copy of the instance, to check against in the place of the saved one.
        require: With "exact", a claim that is shown only in part is refused too.
        problem: For a problem of your own, "FILE.py:NAME" or what `define` returned.
        algorithm: One or more algorithms to run again, to show that the saved solutions are theirs.
        seed: The seed for those runs, if the file records none.
        work_limit: The work for each file, in steps of about a microsecond.
        time_limit: Seconds for all of the files together.
        **options: How to read `instance`, as in `solve`.

    Returns:
        A `Verification`, which is true if the claims are accepted. A false claim raises nothing.

    Raises:
        InputError: The file is nothing that optbench saves, or an option cannot be used.

    >>> import optbench
    >>> items = {"capacity": 9, "sizes": [5, 4]}
    >>> report = optbench.certify("bin-packing", items, algorithm="next-fit")
    >>> verify(report).not_shown
    ['that next-fit produced the saved solution']
    >>> verify(report, algorithm="next-fit").not_shown
    []
    """
    if require not in (None, "exact"):
        raise InputError(f"the only level that can be required is 'exact', not {require!r}")
    for name, limit in (("work", work_limit), ("time", time_limit)):
        if limit is not None and not (isinstance(limit, Real) and limit >= 0):
            unit = " of seconds" * (name == "time")
            raise InputError(f"the {name} limit is a number{unit} from 0 up, not {limit!r:.40}")
    if instance is None and options:
        raise unknown("option", "--" + next(iter(options)).replace("_", "-"), ())
    if seed is not None and not algorithm:
        raise InputError("a seed is for running an algorithm again; name it with --algorithm")
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    declared = None
    lookup: Lookup = by_itself
    if problem is not None:
        from optbench.commands.verify_inputs import lookup_of
        from optbench.user_code.problems import resolve_problem

        declared = resolve_problem(problem)
        lookup = lookup_of(declared)
    with ExitStack() as stack:
        reruns = None
        if algorithm:
            from optbench.commands.rerun import Reruns

            reruns = Reruns(algorithm, seed, deadline, stack)
        verifier = _Verifier(
            declared, lookup, instance, options, bool(require), work_limit, deadline, reruns
        )
        found = verifier.verify(result)
    if reruns and reruns.ready and found.ok:
        reruns.refuse_unused()
    return found


@dataclass(frozen=True)
class _Verifier:
    """The settings of one call, and its clock."""

    problem: "Problem | None"
    lookup: Lookup
    instance: object
    options: Mapping[str, object]
    whole_only: bool
    work_limit: float | None
    deadline: float
    reruns: "Reruns | None"

    @property
    def stopped(self) -> bool:
        return time.monotonic() >= self.deadline

    def verify(self, given: Any) -> Verification:
        if isinstance(given, list | tuple) and given:
            return combined([_among_others(_name(x), partial(self.verify, x)) for x in given])
        given = getattr(given, "folder", None) or given
        if (name := _name(given)) and name != "-" and os.path.isdir(name):  # noqa: PTH112
            if self.instance is not None:
                raise InputError("a sweep has many instances, so --instance cannot be given", name)
            files = documents_in(Path(name)).items()
            found = combined([_among_others(at, partial(self._file, read)) for at, read in files])
        else:
            found = self._file(partial(saved_document, given))
        return replace(found, file=name)

    def _file(self, read: Callable[[], Document]) -> Verification:
        with paused_collector():
            saved = read()
            name, given = result_in(saved)["problem"], None
            problem, is_proof = self._problem_of(saved), PROOF_MARKS & saved.keys()
            if is_proof and self.instance is not None:
                raise InputError("a proof has many instances, so --instance cannot be given")
            if problem and self.instance is not None:
                from optbench.commands.verify_inputs import own_instance

                given = own_instance(problem, saved, self.instance, self.options)
        audited: Callable[[], Audit] = partial(self._audited, str(name), saved, given)
        if is_proof:
            audited = partial(self._walked, self._proof_audit(str(name), saved, problem), saved)
        elif problem and self.reruns:
            self.reruns.prepare(problem)
        return verdict_on(str(name), audited, whole_only=self.whole_only)

    def _problem_of(self, saved: Document) -> "Problem | None":
        """The declaration, if it is needed. An unknown problem is bad input, and no refusal."""
        name = result_in(saved)["problem"]
        if self.problem:
            if name != self.problem.name:
                raise InputError(f"the result is one of {name!s:.60}, not of {self.problem.name}")
            return self.problem
        if "defined" not in first_result(saved):
            module_name(name)
        if self.instance is None and not self.reruns:
            return None
        if name not in NAMES:
            raise InputError("--instance and --algorithm need --problem, for a user's problem")
        from optbench.problems import problem_named

        return problem_named(name)

    def _audited(self, problem: str, saved: Document, given: Record | None) -> Audit:
        allowance = Allowance(self.work_limit, lambda: [saved, given and given.dump()])
        audit = Audit(problem, self.lookup, allowance, given)
        with paused_collector():
            self._walked(audit, saved)
        if self.reruns:
            self.reruns.repeat(audit)
        return audit

    def _proof_audit(self, name: str, saved: Document, problem: "Problem | None") -> ProofAudit:
        audit = ProofAudit(name, self.lookup, Allowance(self.work_limit, lambda: saved))
        if problem and (self.reruns or problem.definition):
            from optbench.commands.prove.verifying import add_users_code

            add_users_code(audit, problem, self.reruns, self.deadline)
        return audit

    def _walked(self, audit: Audit, saved: Document) -> Audit:
        with metered(audit.allowance):
            if self.deadline == math.inf:
                walk(audit, saved)
            else:
                in_time(self, partial(walk, audit, saved))
        return audit


def _name(given: object) -> str | None:
    return str(given) if isinstance(given, str | os.PathLike) else None


def _among_others(name: str | None, verified: Callable[[], Verification]) -> Verification:
    """One file that cannot be read does not keep the others from being checked."""
    try:
        return replace(verified(), file=name)
    except InputError as error:
        cause = str(error).removeprefix(f"{name}: ")
        return Verification(False, "not checked", cause, "", file=name)
