from typing import Annotated

from xorc.cli.clock import Clock
from xorc.cli.flags import require_positive
from xorc.cli.live import LiveLine
from xorc.cli.output import emit, note
from xorc.cli.pipe import Pipe
from xorc.cli.stopping import Exit, Stopped
from xorc.flag import Flag
from xorc.process import isolated
from xorc.transforms.distance import DistanceProof, annotate, known_distance, prove_distance


def distance(
    pipe: Pipe,
    at_least: Annotated[int | None, Flag("Stop at D, and fail with a closer pair if there is one", "D")] = None,
) -> Exit:
    """When time runs out, the bound proved so far is annotated. Ctrl-C prints it, and writes nothing."""
    require_positive("at-least", at_least)
    clock, line = Clock(pipe.timeout), LiveLine("distance")
    proofs: list[DistanceProof] = []

    def progress(proof: DistanceProof) -> None:
        proofs.append(proof)
        if proof.upper is None:
            line.show("seeking two models", f"at least {proof.lower}")
        else:
            line.show(f"ruling out {proof.lower}", f"between {proof.lower} and {proof.upper}")

    try:
        with line:
            formula = clock.read(pipe.file, pipe, line)
            progress(known_distance(formula))
            with clock.limit():
                proofs.append(isolated(lambda report: prove_distance(formula, at_least, report), progress))
    except Stopped as stopped:
        if not proofs:
            raise
        if stopped.code != Exit.STOPPED:
            _describe(proofs[-1])
            raise
        note("xorc: time ran out")
    proof, wanted = proofs[-1], at_least or 1
    _describe(proof)
    if proof.upper and proof.upper < wanted:
        note(f"xorc: distance {wanted} is false: that pair is only {proof.upper} apart")
        return Exit.BAD_INPUT
    emit(annotate(formula, proof), pipe.out)
    return Exit.STOPPED if proof.lower < wanted else Exit.DONE


def _describe(proof: DistanceProof) -> None:
    if proof.is_vacuous:
        note(f"xorc: there are fewer than two models, so any distance holds; annotating {proof.lower}")
    else:
        note(f"xorc: the distance is {'exactly' if proof.exact else 'at least'} {proof.lower}")
    if proof.pair:
        note(f"{'a closest pair' if proof.exact else 'the closest pair seen'}, {proof.upper} apart:")
        for model in proof.pair:
            note(" ".join(map(str, ("v", *model, 0))))
