"""Prove a lower bound on the distance between models, and annotate it.

When time runs out, the bound proved so far is annotated.

Example:
  xorc distance samples/queens.cnf --timeout 60
"""

from argparse import ArgumentParser, Namespace

from xorc.cli import flags
from xorc.cli.output import emit, note
from xorc.cli.stopping import Exit, Stopped, time_limit
from xorc.process import isolated
from xorc.transforms.distance import DistanceProof, annotate, known_distance, prove_distance


def add_arguments(parser: ArgumentParser) -> None:
    meaning = "stop at D, and fail with a closer pair if there is one"
    parser.add_argument("--at-least", metavar="D", type=flags.positive, help=meaning)
    flags.add_pass(parser)


def run(args: Namespace) -> Exit:
    proofs: list[DistanceProof] = []
    try:
        with time_limit(args.timeout):
            formula = flags.load(args.file, args)
            proofs.append(known_distance(formula))
            proofs.append(isolated(lambda report: prove_distance(formula, args.at_least, report), proofs.append))
    except Stopped as stopped:
        if not proofs:
            raise
        if stopped.code != Exit.STOPPED:
            _describe(proofs[-1])
            raise
        note("xorc: time ran out")
    proof, wanted = proofs[-1], args.at_least or 1
    _describe(proof)
    if proof.upper and proof.upper < wanted:
        note(f"xorc: distance {wanted} is false: that pair is only {proof.upper} apart")
        return Exit.BAD_INPUT
    emit(annotate(formula, proof), args.out)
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
