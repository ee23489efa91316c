L <- rbind(
  c(2*sqrt(2), -sqrt(2)/2, -sqrt(2)/2),
  c(0, sqrt(6)/2, -sqrt(6)/2)
)
colnames(L) <- c("a", "b", "c")
y <- c(5*sqrt(2)/4, sqrt(6)/4)
