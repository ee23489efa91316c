"""`anova`: the effects of a factorial design, and contrasts between its cells."""
