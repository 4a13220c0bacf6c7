# Regenerates the drift_*.csv files, from the inputs that make_reference.R writes.
# Run from this folder:  Rscript make_drift.R      (gstat 2.1-6, sp)
# README.md defines the conventions and the models.
source("common.R")

input <- function(name) read.csv(name, colClasses = "numeric")
w <- input("data_walker.csv")
dh <- input("data_drillholes.csv")
j <- input("data_jura.csv")
j$row <- seq_len(nrow(j)) - 1
J_ISO <- model(0.2, part("Sph", 0.15, 0.3), part("Exp", 0.1, 1.5))

# The targets, each kriged as a point and as the centre of a block.
points_and_blocks <- function(name, f, d, at, m, offsets, nmax = Inf) {
  no_ties(d, at, nmax)
  put(cbind(at, kriged("", f, d, at, m, nmax = nmax),
            kriged("block_", f, d, at, m, nmax = nmax, block = offsets)), name)
}

## ---- a drift in the coordinates ---------------------------------------------

at <- expand.grid(x = seq(15, 255, 60) + 0.37, y = seq(15, 295, 35) + 0.21)
pts <- input("block_2d_offsets.csv")
points_and_blocks("drift_xy_global.csv", V ~ x + y, w, at, W_ANI, pts)
points_and_blocks("drift_xy_nearest16.csv", V ~ x + y, w, at, W_ISO, pts, 16)
points_and_blocks("drift_x_global.csv", V ~ x, w, at, W_ANI, pts)
points_and_blocks("drift_x_nearest16.csv", V ~ x, w, at, W_ISO, pts, 16)
points_and_blocks("drift_xyz_global.csv", grade ~ x + y + z, dh,
                  input("block_3d_rotated.csv")[axes(dh)], D_ROT, input("block_3d_offsets.csv"))

## ---- an external drift ------------------------------------------------------

held <- j$row %% 7 == 0
kept <- j[!held, ]
at <- j[held, c("row", "x", "y", "Zn")]
pts <- cell_centres(c(0.2, 0.2), c(4, 4))
points_and_blocks("drift_external_global.csv", Cd ~ Zn, kept, at, J_ISO, pts)
points_and_blocks("drift_external_xy_global.csv", Cd ~ Zn + x + y, kept, at, J_ISO, pts)

# Most of the Jura samples lie on a grid, so some have two neighbours equally far away.
untied <- function(d, at, nmax, skip = 0) {
  h <- apply(spDists(spatial(d), spatial(at)), 2, sort)
  at[h[skip + nmax + 1, ] - h[skip + nmax, ] > 1e-4, ]
}
at <- untied(kept, at, 16)
points_and_blocks("drift_external_nearest16.csv", Cd ~ Zn, kept, at, J_ISO, pts, 16)
points_and_blocks("drift_external_xy_nearest16.csv", Cd ~ Zn + x + y, kept, at, J_ISO, pts, 16)

# On a sample: with the sample's own Zn, with less, and with more.
own <- untied(j, j[j$row %% 40 == 3, ], 16)
at <- do.call(rbind, lapply(c(0, -15, 40), function(shift)
  with(own, data.frame(row, x, y, shift, Zn = Zn + shift))))
k <- cbind(kriged("global_", Cd ~ Zn, j, at, J_ISO),
           kriged("nearest16_", Cd ~ Zn, j, at, J_ISO, nmax = 16))
k[abs(k) < 1e-14] <- 0                  # rounding error, which differs between machines
put(cbind(at, k), "drift_external_on_sample.csv")

## ---- leave-one-out ----------------------------------------------------------

left_out <- function(name, f, d, rows, global, local) {
  rows <- untied(d, d[rows, ], 16, skip = 1)
  one <- function(label, m, ...) {
    cv <- krige.cv(f, spatial(d), m, ..., verbose = FALSE, debug.level = 0)[rows$row + 1, ]
    setNames(data.frame(cv$var1.pred, cv$var1.var, -cv$residual, -cv$zscore),
             paste0(label, c("estimate", "variance", "error", "standardised")))
  }
  put(cbind(rows[c("row", "x", "y")], observed = rows[[all.vars(f)[1]]],
            one("global_", global), one("nearest16_", local, nmax = 16)), name)
}
w$row <- seq_len(nrow(w)) - 1
left_out("drift_xy_cross_validation.csv", V ~ x + y, w, w$row %% 10 == 0, W_ANI, W_ISO)
left_out("drift_external_cross_validation.csv", Cd ~ Zn, j, held, J_ISO, J_ISO)
