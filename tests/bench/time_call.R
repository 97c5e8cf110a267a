# time_call.R PARAM PASSES < VALUES: the best time, and the sum of the bounds
source("solver.R")
words <- commandArgs(trailingOnly = TRUE)
params <- setNames(list(scan(file("stdin"), quiet = TRUE)), words[1])
time_once <- function() sum(system.time(do.call(solver_solve, params), gcFirst = FALSE)[1:2])
times <- replicate(as.integer(words[2]), time_once())
cat(sprintf("%.17g", c(min(times), sum(do.call(solver_solve, params)$bound))))
