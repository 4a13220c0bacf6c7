# gstat's side:  Rscript side_gstat.R FOLDER TASK REPEATS name=1,2,3 ...
# The named numbers are the fields of Job in job.py, and the protocol is that of serve() there.
#
# gstat ranks neighbours by Euclidean distance, so it gets coordinates in which the ellipsoid is a
# sphere. It has no threads, so kriging and fresh paths are shared among forked processes.
suppressPackageStartupMessages({library(sp); library(gstat); library(parallel)})

arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
cores <- if (.Platform$OS.type == "unix") as.integer(Sys.getenv("CORES")) else 1
fields <- strsplit(arguments[-(1:3)], "[=,]")
job <- setNames(lapply(fields, function(f) as.numeric(f[-1])), sapply(fields, `[`, 1))
axes <- c("x", "y", "z")[seq_along(job$size)]

isotropic <- function(places) {
  a <- job$azimuth * pi / 180
  turn <- rbind(c(sin(a), -cos(a), 0), c(cos(a), sin(a), 0), c(0, 0, 1))
  turned <- as.matrix(places) %*% turn[seq_along(axes), seq_along(axes)]
  `colnames<-`(sweep(turned, 2, job$ratios, "/"), axes)
}
centres <- function(corner = job$corner, size = job$size, count = job$count) {
  lines <- Map(function(low, step, n) low + step * (seq_len(n) - 0.5), corner, size, count)
  setNames(expand.grid(lines), axes)
}
located <- function(places, v) SpatialPointsDataFrame(places, data.frame(v = v))
model <- function(k) vgm(job$sills[k], "Sph", job$ranges[k], job$nuggets[k])

# The reach binds only at the first few nodes of a simulation, so gstat is spared the test.
kriged <- function(places, v, targets, k = 1, drift = v ~ 1, ...)
  krige(drift, located(places, v), targets, model(k), nmax = job$neighbours, debug.level = 0, ...)

on_all_cores <- function(work) {
  targets <- isotropic(centres())
  parts <- mclapply(splitIndices(nrow(targets), cores),
                    function(rows) work(SpatialPoints(targets[rows, ])), mc.cores = cores)
  do.call(rbind, parts)
}

kriging <- function(samples, ...) on_all_cores(function(targets) {
  result <- kriged(isotropic(samples[axes]), samples$v, targets, ...)
  cbind(result$var1.pred, result$var1.var)
})

block_kriging <- function(samples, ...) {
  offsets <- centres(-job$size / 2, job$size / job$points, job$points)
  kriging(samples, block = as.data.frame(isotropic(offsets)), ...)
}

# The model is isotropic here, so the nodes stay a grid.
simulated <- function(samples, count) {
  scores <- qnorm((rank(samples$v, ties.method = "first") - 0.5) / nrow(samples))
  nodes <- SpatialPixels(SpatialPoints(centres()))
  drawn <- kriged(samples[axes], scores, nodes, beta = 0, nsim = count)
  matrix(approx(sort(scores), sort(samples$v), unlist(drawn@data, use.names = FALSE), rule = 2)$y,
         ncol = count)
}

tasks <- list(
  variogram = function(samples) {
    table <- variogram(v ~ 1, located(samples[axes], samples$v),
                       width = job$lag, cutoff = job$lag * job$lags)
    cbind(table$gamma, table$np)
  },
  blocks = block_kriging,
  points = kriging,
  # A drift that is linear in the isotropic coordinates is linear in the true ones.
  `blocks with a drift` = function(samples) block_kriging(samples, drift = v ~ x + y + z),
  `points with a drift` = function(samples) kriging(samples, drift = v ~ x + y + z),
  simulation = function(samples) {
    set.seed(1)
    simulated(samples, job$realisations)
  },
  `fresh paths` = function(samples) {
    one <- function(seed) { set.seed(seed); simulated(samples, 1) }
    do.call(cbind, mclapply(seq_len(job$realisations), one, mc.cores = cores))
  },
  indicators = function(samples) on_all_cores(function(targets) {
    places <- isotropic(samples[axes])
    sapply(seq_along(job$thresholds), function(k)
      kriged(places, as.numeric(samples$v <= job$thresholds[k]), targets, k)$var1.pred)
  })
)

samples <- read.csv(file.path(folder, "samples.csv"))
times <- numeric()
while (length(times) < as.integer(arguments[3]) && sum(times) < job$patience)
  times <- c(times, system.time(answer <- tasks[[arguments[2]]](samples))[["elapsed"]])
writeBin(as.double(answer), file.path(folder, "answer.bin"))
cat(min(times), file = file.path(folder, "seconds.txt"))
