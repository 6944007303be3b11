from typing import Annotated

from typer import Option

from xorc.cli import flags
from xorc.cli.output import emit, note
from xorc.cli.stopping import Exit, Stopped, time_limit
from xorc.process import isolated
from xorc.transforms.distance import DistanceProof, annotate, known_distance, prove_distance


def run(
    file: flags.File,
    at_least: Annotated[
        int | None,
        Option(metavar="D", min=1, max=10**8, help="Stop at D, and fail with a closer pair if there is one."),
    ] = None,
    out: flags.Out = None,
    timeout: flags.Timeout = None,
    ignore_weights: flags.IgnoreWeights = False,
    strict: flags.Strict = False,
) -> None:
    """Prove a lower bound on the distance between models, and annotate it.

    When time runs out, the bound proved so far is annotated.

    \b
    Example:
      xorc distance samples/queens.cnf --timeout 60
    """
    proofs: list[DistanceProof] = []
    try:
        with time_limit(timeout):
            formula = flags.load(file, strict, ignore_weights)
            proofs.append(known_distance(formula))
            proofs.append(isolated(lambda report: prove_distance(formula, at_least, report), proofs.append))
    except Stopped as stopped:
        if not proofs:
            raise
        if stopped.code != Exit.STOPPED:
            _describe(proofs[-1])
            raise
        note("xorc: time ran out")
    proof = proofs[-1]
    _describe(proof)
    if at_least and proof.upper and proof.upper < at_least:
        note(f"xorc: distance {at_least} is false: that pair is only {proof.upper} apart")
        raise SystemExit(Exit.BAD_INPUT)
    emit(annotate(formula, proof), out)
    if at_least and proof.lower < at_least:
        raise SystemExit(Exit.STOPPED)


def _describe(proof: DistanceProof) -> None:
    if proof.is_vacuous:
        note(f"xorc: there are fewer than two models, so any distance holds; annotating {proof.lower}")
    else:
        note(f"xorc: the distance is {'exactly' if proof.exact else 'at least'} {proof.lower}")
    if proof.pair:
        note(f"{'a closest pair' if proof.exact else 'the closest pair seen'}, {proof.upper} apart:")
        for model in proof.pair:
            note(" ".join(map(str, ("v", *model, 0))))
