"""The audit of a saved proof: its cases cover the domain, and each of them keeps the claim."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from pydantic import ConfigDict

from optbench.validators.audit.documents import Audit, blaming
from optbench.validators.audit.problems import Document, by_itself
from optbench.validators.catalogue import NAMES
from optbench.validators.core.effort import spend
from optbench.validators.core.errors import Refuted, require
from optbench.validators.core.records import Count, Record
from optbench.validators.inequalities.quantities import size_of
from optbench.validators.proofs import domains
from optbench.validators.proofs.cases import Finding, Judge
from optbench.validators.proofs.records import Case, Evidence, Named, Question, Run
from optbench.validators.proofs.summary import Tally, summary
from optbench.validators.reading.json_text import as_text, same

PROOF_MARKS = {"question", "evidence", "counterexample"}


class Algorithms(Protocol):
    """The algorithms of a proof, ready to run again."""

    names: list[str]
    """What they are called now, which need not be what the proof calls them."""

    def runs(self, instance: Record, case: Case) -> list[dict[str, Any]]:
        """What each returns on a case's instance."""

    @property
    def rerun(self) -> Any:
        """What runs them down a path of comparisons."""


@dataclass
class ProofAudit(Audit):
    """An audit that may have been given a user's domain, and algorithms to run again."""

    space: Callable[[], Any] | None = None
    algorithms: Callable[[Question], Algorithms] | None = None
    covered: dict[str, Any] = field(default_factory=dict)
    """The proof's own fields, as the kernel has found them."""


class _Saved(Record):
    model_config = ConfigDict(extra="ignore")

    question: Question
    evidence: list[Evidence]
    counterexample: Evidence | None = None
    worst: Evidence | None = None
    work: Count | None = None
    domain: str


def walk_proof(audit: Audit, document: Document) -> None:
    """Work out every field of a proof again from its cases."""
    assert isinstance(audit, ProofAudit)
    require(audit.given is None, "a proof has many instances, so --instance cannot be given")
    saved = _Saved.parse(document)
    audit.allowance.grant(saved.work)
    question, walker = saved.question, _Walker(audit, saved.question, document)
    sizes = [each.size for each in saved.evidence]
    wanted = sorted({*sizes}) if question.graphs == "list" else list(range(1, len(sizes) + 1))
    require(sizes == wanted, "a size is missing from it, or out of place")
    tallies = list(map(walker.size, saved.evidence))
    refuting = walker.counterexample(saved.counterexample, sizes) if saved.counterexample else None
    words = (lambda _: saved.domain) if walker.space is None else walker.words
    found = summary(question, tallies, words, refuting, walker.judge)
    if walker.space is None and question.graphs is None:
        found["domain"] = saved.domain
    judged = refuting or any(each.judged for each in tallies)
    require(judged or found["verdict"] == "open", "none of its cases is judged")
    walker.compare(found, document)
    if saved.worst:
        walker.worst(saved.worst, document.get("instance"))
    audit.covered = found


class _Walker:
    def __init__(self, audit: ProofAudit, question: Question, document: Document) -> None:
        self.audit, self.question = audit, question
        self.space: Any = None
        self.again: Algorithms | None = None
        if "defined" in document and audit.lookup is by_itself:
            require(audit.problem not in NAMES, "it gives a built-in name to a user's problem")
            require(not question.by_theorem, "a user's problem has no built-in algorithm")
            self.judge = Judge(question, None, {})
            unknown = "that its instances and their values are the problem's"
            audit.assumed.append(f"{unknown}: give --problem FILE.py:NAME")
        else:
            trusted = audit.lookup(document)
            self.judge = Judge(question, trusted.checker, trusted.theorems)
            if question.graphs is None:
                self.space = audit.space() if audit.space else domains.space_named(audit.problem)
                require(self.space is not None, "the problem has no domain")
        if audit.algorithms:
            self.again = audit.algorithms(question)
            names = " and ".join(map(_with_options, self.again.names, question.algorithms))
            audit.remarks.append(f"run again on every case: {names}")
        elif names := " and ".join(_with_options(x.name, x) for x in question.algorithms):
            audit.assumed.append(f"that the cases are those of {names}: give --algorithm")
        if question.graphs == "list":
            audit.not_shown.append("which file the graphs came from")

    def words(self, size: int) -> str:
        return domains.words(self.space, self.question, size)

    def size(self, evidence: Evidence) -> Tally:
        """What the cases of one size show, provided that none is missing."""
        size, question = evidence.size, self.question
        require(size <= question.size, f"size {size} is beyond the size in question")
        if evidence.regions is not None:
            alone = question.graphs is None and not evidence.cases
            require(alone, f"size {size} has two kinds of case")
            rerun = self.again.rerun if self.again else None
            return domains.checked(self.space, question, size, evidence.regions, rerun)
        with blaming(f"size {size}"):
            cases = list(map(Case.parse, evidence.cases))
            tally = Tally(question.sense, size, self._count(size, cases))
            for case in cases:
                found, instance = self._finding(case, size)
                if found.verdict not in ("holds", "left out"):
                    raise Refuted(f"{_name(case)} is {found.verdict}: {found.reason}")
                tally.count(found, instance)
            return tally

    def _count(self, size: int, cases: Sequence[Case]) -> int:
        require(cases or self.question.graphs is None, "it has no case")
        if self.question.graphs is None:
            require(all(case.graph is None for case in cases), "a graph is out of place")
            if self.space is not None:
                listed = domains.instances(self.space, self.question, size)
                for case in (*cases, None):
                    spend(50)
                    is_next = same(next(listed, None), case and case.fields)
                    require(is_next, "its cases are not the instances of the domain")
            return len(cases)
        graphs = list(self._graphs(size, cases))
        if kind := self.question.graph_class:
            require(all(isinstance(each, str) for each in graphs), "a graph is not in graph6")
            kind.check_complete(size, [kind.identity(each, size) for each in graphs])
        return len(graphs)

    def _graphs(self, size: int, cases: Sequence[Case]) -> Iterator[Any]:
        """Each graph has a case for each choice of the vertex fields."""
        step = size ** len(self.question.vertex_fields)
        require(len(cases) % step == 0, "a graph lacks a case")
        choices = self.question.choices(size)
        for start in range(0, len(cases), step):
            graph = cases[start].graph
            for case, chosen in zip(cases[start : start + step], choices, strict=True):
                if graph is None or not same([case.graph, case.fields], [graph, chosen]):
                    raise Refuted(f"{_name(case)} is out of place")
            yield graph

    def _finding(self, case: Case, size: int) -> tuple[Finding, Callable[[], Any]]:
        with blaming(_name(case)):
            spend(size)
            fields = case.instance(size, self.question)
            instance = self.judge.instance(fields)
            if instance is not None and isinstance(case.graph, dict):
                require(size_of(instance) == size, "its graph is of another size")
            found = self.judge.finding(case, size, instance)
            if self.again and instance is not None and (case.runs or not found.left_out):
                again = map(Run.parse, self.again.runs(instance, case))
                repeated = list(map(_outcome, again)) == list(map(_outcome, case.runs))
                require(repeated, "run again, the algorithm gives another answer")
        return found, (lambda: fields) if instance is None else instance.dump

    def counterexample(self, saved: Evidence, sizes: Sequence[int]) -> tuple[int, Finding, Any]:
        """It must lie in the domain, and come right after the sizes that are complete."""
        size, question, last = saved.size, self.question, max(sizes, default=0)
        with blaming("the counterexample"):
            require(len(saved.cases) == 1 and saved.regions is None, "it is malformed")
            follows = size > last if question.graphs == "list" else size == last + 1
            require(follows and size <= question.size, "it is not of the next size")
            case = Case.parse(saved.cases[0])
            if question.graphs is None:
                inside = self.space is None or domains.contains(self.space, question, saved, case)
            else:
                vertices = all(type(at) is int and 0 <= at < size for at in case.fields.values())
                inside = vertices and case.fields.keys() == {*question.vertex_fields}
            require(inside and (case.graph is None) == (question.graphs is None), "it is no case")
            if kind := question.graph_class:
                require(isinstance(case.graph, str), "it is not in graph6")
                kind.identity(str(case.graph), size)
            found, instance = self._finding(case, size)
            require(found.verdict == "refuted", "it does not refute the claim")
        return size, found, instance()

    def worst(self, saved: Evidence, instance: object) -> None:
        """The solutions that are shown beside the worst instance must be sound ones of it."""
        with blaming("the worst instance"):
            require(len(saved.cases) == 1 and saved.size <= self.question.size, "it is malformed")
            case = Case.parse(saved.cases[0])
            require(case.graph is None and same(case.fields, instance), "it is another")
            require(self._finding(case, saved.size)[0].verdict == "holds", "it breaks the claim")

    def compare(self, found: dict[str, Any], document: Document) -> None:
        """Refute a field that is not what the cases show."""
        for name, shown in found.items():
            stated = document.get(name)
            if name == "instance" and self.judge.checker is None and isinstance(stated, dict):
                # Only the definition could add the defaults, and spell the other fields as saved.
                plain = ("edges", "vertices") if self.question.graphs else ()
                is_worst = shown and all(same(stated.get(key), shown.get(key)) for key in plain)
                require(is_worst, "its instance is not the worst of its cases")
            elif not same(stated, shown):
                raise Refuted(f"by its cases, `{name}` is {as_text(shown):.300}")


def _with_options(name: str, algorithm: Named) -> str:
    """A proof, and a guarantee, may hold for some values of an option only."""
    given = {key: as_text(x) for key, x in (algorithm.options or {}).items() if x is not None}
    given |= {algorithm.guess: "OPT"} if algorithm.guess else {}
    options = ", ".join(f"{key} = {text}" for key, text in given.items())
    return f"{name:.80}" + f" ({options:.200})" * bool(options)


def _name(case: Case) -> str:
    parts = [f"{case.graph:.60}"] if isinstance(case.graph, str) else []
    parts += [f"{case.fields!s:.100}"] if case.fields else []
    return f"the case {' with '.join(parts)}" if parts else "a case"


def _outcome(run: Run) -> object:
    """The words of a failure may name a path, which need not be the same."""
    return as_text(run.solution), run.declined is None, run.error is None
