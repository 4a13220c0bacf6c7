# What make_reference.R and make_drift.R share.
suppressPackageStartupMessages({library(sp); library(gstat)})

# Write with 12 significant digits, then hand back what a reader of the file sees.
put <- function(d, name) {
  d[] <- lapply(d, function(v)
    if (is.numeric(v)) ifelse(is.na(v), "", sprintf("%.12g", v + 0)) else as.character(v))
  write.csv(d, name, row.names = FALSE, quote = FALSE)
  d <- read.csv(name)
  d[] <- lapply(d, function(v) if (is.integer(v)) as.double(v) else v)
  invisible(d)
}
axes <- function(d) intersect(c("x", "y", "z"), names(d))
spatial <- function(d) { coordinates(d) <- axes(d); d }

# One structure: partial sill, practical ranges (major, semi, minor), GSLIB angles.
part <- function(type, sill, ranges, angles = c(0, 0, 0))
  list(type = type, sill = sill, ranges = ranges, angles = angles)
model <- function(nugget, ...) {
  m <- vgm(nugget, "Nug", 0)
  for (p in list(...)) {
    a <- p$ranges[1] / c(Sph = 1, Exp = 3, Gau = sqrt(3))[[p$type]]
    ratio <- p$ranges[-1] / p$ranges[1]
    anis <- switch(length(p$ranges), c(0, 1), c(p$angles[1], ratio), c(p$angles %% 360, ratio))
    # vgm warns at every non-zero third angle; README.md spells out the rotation it applies.
    m <- suppressWarnings(vgm(p$sill, p$type, a, anis = anis, add.to = m))
  }
  m
}

# Offsets from the block centre of the centres of n equal cells along each axis.
cell_centres <- function(size, n) {
  g <- expand.grid(Map(function(s, k) ((seq_len(k) - 0.5) / k - 0.5) * s, size, n))
  setNames(g, c("x", "y", "z")[seq_along(size)])
}

# Stop if the choice of neighbours could depend on rounding or on sample order.
no_ties <- function(d, at, nmax = Inf, radius = Inf, skip = 0) {
  p <- t(as.matrix(d[axes(d)]))
  apply(as.matrix(at[axes(d)]), 1, function(q) {
    h <- sort(sqrt(colSums((p - q)^2)))
    h <- h[seq_along(h) > skip]
    if (is.finite(nmax)) stopifnot(h[nmax + 1] - h[nmax] > 1e-4)
    stopifnot(all(abs(h - radius) > 1e-4))
    sum(h <= radius)
  })
}

kriged <- function(label, f, d, at, m, ...) {
  k <- krige(f, spatial(d), spatial(at), m, ..., debug.level = 0)
  setNames(data.frame(k$var1.pred, k$var1.var), paste0(label, c("estimate", "variance")))
}

W_ANI <- model(22000, part("Sph", 40000, c(30, 25), 166), part("Sph", 45000, c(150, 50), 166))
W_ISO <- model(20000, part("Sph", 45000, 35), part("Exp", 30000, 90))
D_ROT <- model(0.15, part("Sph", 0.55, c(70, 40, 18), c(35, -20, 15)),
               part("Exp", 0.4, c(160, 90, 45), c(35, -20, 15)))
