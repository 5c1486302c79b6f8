# A small file of every kind that a release writes and reads again. The section
# "write" makes them all, and drops those named scratch*. Each other section is
# one line that reads some, whose result is recorded.

## write
warpstat simulate rhythm --subjects 3 --days 4 --epoch 1800 --out worn.csv
# The first subject's last day and a half lie in a drawer, so that cleaning would show.
awk -F, -v OFS=, 'NR > 121 && NR <= 193 { $3 = 0 } 1' worn.csv > cohort.csv
for format in json csv parquet; do warpstat rhythm fit worn.csv --model cosinor --out fits.$format; done
warpstat simulate lsq --subjects 3 --points 12 --out decay.csv
warpstat simulate lsq --subjects 3 --points 12 --out decay.parquet
warpstat simulate elastic --subjects 4 --points 15 --out curves.csv
warpstat elastic distance curves.csv --out distances.npy
warpstat simulate elastic --design spline --subjects 2 --out loops.csv
warpstat elastic mean loops.csv --knots 4 --out elastic-mean.json
warpstat simulate outlines --subjects 2 --points 10 --out leaves.csv
warpstat simulate outlines --subjects 2 --points 30 --noise 0 --out true-leaves.csv
warpstat shape gp leaves.csv --points 8 --out shape-gp.json
warpstat simulate sparse-curves --subjects 20 --out visits.csv
warpstat simulate sparse-curves --subjects 20 --out visits.json
warpstat sparse curves visits.csv --components 1 --basis 5 --domain 0..364 --at 0,182 --out sparse-curves.json
warpstat simulate surfaces --subjects 20 --grid 5 --observed 0.4 --out surfaces.csv
warpstat sparse surfaces surfaces.csv --bootstrap 3 --out sparse-surfaces.json
warpstat simulate frames --count 12 --rows 4 --out frames.csv
warpstat stiefel langevin frames.csv --mode-only --out langevin.json
warpstat stiefel reduce frames.csv --dimension 3 --out reduce.json
warpstat stiefel angles frames.csv --out frame-angles.csv
warpstat simulate frame-series --times 15 --out series.csv --truth series-model.json --path series-path.csv
warpstat stiefel filter series.csv --out filter.json
warpstat simulate torus --count 30 --out angles.csv
warpstat simulate torus --count 30 --out angles.json
warpstat simulate torus-pca --count 30 --dimension 3 --out pca-angles.csv
warpstat simulate torus-pca --count 30 --dimension 3 --out pca-angles.json
warpstat simulate register --design binary --subjects 3 --points 40 --out active.csv --truth warps.csv
warpstat simulate spiked --design shared --variables 5 --group-count 2 --count 15 --out groups.csv --truth group-frames.csv
warpstat simulate circadian --subjects 8 --epochs 300 --out scratch.csv --save-covariates people.csv --truth effects.csv
awk -F, -v OFS=, 'NR == 1 { print } NR % 6 == 2 { print $1, sprintf("%.4f", $2), sprintf("%.3f", $3) }' scratch.csv > circadian.csv
warpstat rhythm fit worn.csv --checkpoint fit-checkpoint
warpstat lsq decay.csv --model "a*exp(-b*t)" --start a=1,b=1 --bootstrap 20 --checkpoint lsq-checkpoint
shards() { for i in 1 2; do warpstat "${@:2}" --shard $i/2 --out $1-$i.shard; done; }
shards fit rhythm fit cohort.csv
shards bootstrap rhythm fit cohort.csv --model cosinor --bootstrap 50
shards measures rhythm measures cohort.csv --per-day
shards scan rhythm scan cohort.csv --periods 23..25 --step 0.5
shards sample rhythm sample cohort.csv --chains 2 --warmup 100 --draws 20
shards regress rhythm regress circadian.csv --covariates people.csv --formula x2 --transform none --truth effects.csv --stored-subjects 1 --chains 2 --warmup 200 --draws 40
shards lsq lsq decay.csv --model "a*exp(-b*t)" --start a=1,b=1
shards distance elastic distance curves.csv

## a result as JSON
table fits.json
## a result as CSV
table fits.csv
## a result as Parquet
table fits.parquet
## a matrix as NPY
table distances.npy
## simulated data as Parquet
warpstat lsq decay.parquet --model "a*exp(-b*t)" --start a=1,b=1
## an elastic mean
warpstat elastic mean loops.csv --load elastic-mean.json
## a Gaussian process, and true outlines
warpstat shape gp leaves.csv --load shape-gp.json --points 8 --truth true-leaves.csv
## a fit of sparse curves
warpstat sparse curves visits.csv --load sparse-curves.json --at 0,182,364
## true sparse curves
warpstat sparse curves visits.csv --components 1 --basis 5 --domain 0..364 --at 0,182 --truth visits.json
## a fit of sparse surfaces
warpstat sparse surfaces surfaces.csv --load sparse-surfaces.json --predict 1
## a Langevin fit
warpstat stiefel density frames.csv --load langevin.json
## an embedding of frames
warpstat stiefel reduce frames.csv --load reduce.json
## the angles of frames
warpstat stiefel angles frame-angles.csv --inverse
## a model of a frame series, and its true path
warpstat stiefel filter series.csv --load series-model.json --path series-path.csv
## a filter's fit
warpstat stiefel filter series.csv --load filter.json
## a model to simulate from
warpstat simulate frame-series --times 5 --load series-model.json
## a true law on the torus
warpstat torus fit angles.csv --truth angles.json
## true components on the torus
warpstat torus pca pca-angles.csv --components 2 --truth pca-angles.json
## true warps
warpstat register likelihood active.csv --mean-basis 5 --components 0 --max-iterations 2 --truth warps.csv
## true frames of groups
warpstat stiefel subspace groups.csv --dimension 2 --rank 2 --no-sample --truth group-frames.csv --spikes 25,9
## a checkpoint of rhythm fit
warpstat rhythm fit worn.csv --checkpoint fit-checkpoint
## a checkpoint of lsq
warpstat lsq decay.csv --model "a*exp(-b*t)" --start a=1,b=1 --bootstrap 20 --checkpoint lsq-checkpoint
## shards of rhythm fit
warpstat merge fit-?.shard
## shards of rhythm fit with a bootstrap
warpstat merge bootstrap-?.shard
## shards of rhythm measures
warpstat merge measures-?.shard
## shards of rhythm scan
warpstat merge scan-?.shard
## shards of rhythm sample
warpstat merge sample-?.shard
## shards of rhythm regress, and true effects
warpstat merge regress-?.shard
## shards of lsq
warpstat merge lsq-?.shard
## shards of elastic distance
warpstat merge distance-?.shard
