# Tests of NAME.R. They run beside layer/, the built folder of examples/risk_tool/layer.tail.
options(warn = 2)

is_known <- function(bound, known) all(bound / known - 1 >= -2e-10, bound / known - 1 <= 1e-7)
says <- function(call, words)
  grepl(words, tryCatch({ call; "" }, condition = conditionMessage), fixed = TRUE)

before <- ls()
source("layer/layer.R", chdir = TRUE)
stopifnot(identical(setdiff(ls(), c(before, "before")), "layer_solve"))

book <- layer_solve(attach = c(20L, 50L, 1000L), limit = c(30, 150, 150))
stopifnot(
  is.data.frame(book), identical(names(book), c("status", "bound", "gap")),
  identical(book$status, rep("optimal", 3)),
  is_known(book$bound, c(0.60612244898, 0.61604177461, 0.0605884658693)),
  is_known(layer_solve()$bound, 0.61604177461),
  identical(dim(layer_solve(attach = numeric(), limit = 1)), c(0L, 3L))
)

# Several blocks have the bits of the warm loop in C.
attach <- 150 + 140 * sin(1:9000 / 300)
printed <- read.table(text = system2("layer/layer", c("--batch", "limit=30"), stdout = TRUE,
                                     input = sprintf("attach=%.17g", attach)))
swept <- layer_solve(limit = 30, attach = attach)
stopifnot(abs(swept$bound / printed$V2 - 1) < 1e-15, swept$status == "optimal")

for (bad in c(NA, NaN, Inf, 3)) {
  marked <- suppressWarnings(layer_solve(attach = c(20, bad, 50)))
  stopifnot(identical(marked$status, c("optimal", "error", "optimal")), is.na(marked$bound[2]),
            is_known(marked$bound[3], 0.61604177461))
}

stopifnot(
  says(layer_solve(limit = c(1, 0)), "in row 2, limit=0 is out of its range (param limit = 150 in"),
  says(layer_solve(attach = NA), "attach is missing"),
  says(layer_solve(att = 20), "no param 'att'; the params are attach, limit"),
  says(layer_solve(20), "name = values"),
  says(layer_solve(attach = 20, attach = 30), "twice"),
  says(layer_solve(attach = factor(20)), "must hold numbers, not factor"),
  says(layer_solve(attach = book$atach), "not NULL"),
  says(layer_solve(attach = c(20, 30), limit = 1:4), "attach has 2, limit has 4"),
  says(layer_solve(.tolerance = NA), ".tolerance"),
  layer_solve(attach = 1000, .tolerance = 1e-3)$gap > 1e-6,
  layer_solve(attach = 1000, .max_work = 3)$status == "inexact"
)

# It needs no chdir, and loads the library again after a session is restored.
source("layer/layer.R")
saved <- serialize(layer_solve, NULL)
dyn.unload(normalizePath("layer/liblayer.so"))
setwd(tempdir())
stopifnot(is_known(unserialize(saved)()$bound, 0.61604177461))
