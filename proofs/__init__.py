"""Machine-checked proofs of the mathematics behind symats. Run them with `python -m proofs`.

They follow the preprint of Sattler & Rosenbaum, "Choice of the hypothesis matrix for using the
Anova-type-statistic", and share no code with symats. docs/theory.md explains the results.
"""
