# Runs whose flags bring further fields, columns or files. Each section follows
# its command's --help example, in the same folder. Only the form of what they
# write is recorded, so chains are short and replicates few.

## bootstrap
warpstat bootstrap values.csv --statistic correlation --against t --replicates 50 --keep-replicates --interval studentised
warpstat bootstrap values.csv --statistic slope --against t --replicates 50 --scheme permutation
## direction kent
awk -v OFS=, '{ print $0, NR == 1 ? "age" : 1 + NR % 7 }' directions.csv > aged.csv
printf 'age\n2\n' > at.csv
warpstat direction kent aged.csv --vector x1,x2,x3 --formula age --variance-by age --at at.csv --fitted fitted.csv --bootstrap 10
## direction projected
awk -v OFS=, '{ print $0, NR == 1 ? "age,out" : NR % 7 "," (NR % 5 == 0) }' directions.csv > aged.csv
warpstat direction projected aged.csv --vector x1,x2 --formula age --holdout out --grid 8 --chains 2 --warmup 20 --draws 20 --save-draws draws.csv
warpstat direction projected directions.csv --vector x1,x2 --components 2,3 --grid 8 --chains 2 --warmup 20 --draws 20
## direction svmf
awk -v OFS=, '{ print $0, NR == 1 ? "age" : 1 + NR % 7 }' directions.csv > aged.csv
printf 'age\n2\n' > at.csv
warpstat direction svmf aged.csv --vector x1,x2,x3 --formula age --variance-by age --at at.csv --fitted fitted.csv --bootstrap 10
warpstat direction svmf directions.csv --vector x1,x2,x3 --a1 ks
## elastic align
warpstat simulate elastic --design spline --subjects 3 --out loops.csv
warpstat elastic align loops.csv --rotation --scale
## elastic classify
warpstat elastic classify curves.csv --covariates groups.csv --spline polygon --second curves.csv
## elastic cluster
warpstat elastic cluster curves.csv --method medoids --spline polygon --knots 4
## elastic distance
awk -F, 'NR == 2 { a = $1 } END { print "first,second\n" a "," $1 }' curves.csv > pairs.csv
warpstat elastic distance curves.csv --pairs pairs.csv
warpstat elastic distance curves.csv --neighbours 2
warpstat elastic distance curves.csv --references curves.csv --out distances.npy
## elastic mean
warpstat elastic mean loops.csv --knots 4 --at 0,0.5 --out fit.json
warpstat elastic mean loops.csv --load fit.json
## elastic regress
warpstat elastic regress loops.csv --covariates x.csv --formula "x1 + x2" --knots 4 --max-iterations 2 --predict x.csv --sub-models --bootstrap 20 --out-of-bag
## lsq
warpstat lsq decay.csv --model "a*exp(-b*t)" --start a=1,b=1
warpstat lsq decay.csv --formula t --penalty 1
warpstat simulate lsq --model "a + b*t" --parameters a=0,b=0.2 --family poisson --out counts.csv
warpstat lsq counts.csv --formula t --family poisson --bootstrap 20 --scheme permutation
## register landmarks
warpstat register landmarks curves.csv --bandwidth 0.1 --confidence none
warpstat register landmarks curves.csv --bandwidth 0.1 --confidence full --bootstrap 20 --at 0.5
## register likelihood
warpstat register likelihood active.csv --mean-basis 5 --components 0 --free-ends end --max-iterations 2
## register self-model
awk -v OFS=, -F, '{ print $0, NR == 1 ? "group" : $1 % 2 }' curves.csv > groups.csv
warpstat register self-model groups.csv --basis 4,5 --components 1 --folds 2 --starts 1 --mean spline --group group
## register variational
warpstat register variational curves.csv --noisy --max-iterations 3
warpstat register variational curves.csv --points 11 --max-iterations 3 --chains 2 --warmup 20 --draws 20 --save-draws draws.csv
## rhythm fit
warpstat simulate rhythm --subjects 3 --days 4 --epoch 600 --out few.csv
warpstat rhythm fit few.csv --fitted fitted.csv
warpstat rhythm fit few.csv --model cosinor
warpstat rhythm fit few.csv --model cosinor --bootstrap 50
warpstat rhythm fit few.csv --model cosinor --harmonics 2
warpstat rhythm fit few.csv --model cosinor --harmonics 2 --bootstrap 50
warpstat rhythm fit few.csv --model cosinor --harmonics auto --non-wear 90
## rhythm measures
warpstat rhythm measures cohort.csv --per-day
warpstat rhythm measures cohort.csv --bootstrap 50 --threshold 100
## rhythm population
awk -v OFS=, -F, '{ print $0, NR == 1 ? "two,three" : $1 % 2 "," $1 % 3 }' cohort.csv > groups.csv
warpstat rhythm population groups.csv --group two
warpstat rhythm population groups.csv --group three
## rhythm regress
warpstat simulate circadian --subjects 10 --epochs 400 --out few.csv --save-covariates few-people.csv --truth truth.csv
warpstat rhythm regress few.csv --covariates few-people.csv --formula "x2 + x4" --transform none --chains 2 --warmup 100 --draws 200 --holdout 0.2 --truth truth.csv --save-draws draws.csv --save-subjects subjects.csv --save-contrasts contrasts.csv --save-curves curves.csv
warpstat rhythm regress few.csv --covariates few-people.csv --formula x2 --transform none --chains 2 --warmup 100 --draws 400 --subject-effects none --prior lasso --marginal-likelihood
warpstat rhythm regress few.csv --covariates few-people.csv --formula x2 --transform none --chains 2 --warmup 30 --draws 20 --sampler nuts --max-depth 4 --bin-minutes 60
## rhythm sample
warpstat rhythm sample cohort.csv --model cosinor --bin-minutes 60 --chains 2 --warmup 50 --draws 50 --holdout 0.2
## rhythm study
warpstat simulate rhythm --subjects 12 --days 4 --epoch 600 --out few.csv
warpstat rhythm study few.csv --bootstrap 0 --sample 10 --clusters 2 --out plain
## shape arc-length
warpstat shape arc-length leaves.csv
warpstat shape arc-length leaves.csv --nearest 0,0
## shape distance
warpstat shape distance skulls.csv --out distances.npy
## shape dynamics
warpstat simulate shape-series --subjects 10 --landmarks 4 --times 3 --out few.csv
awk -v OFS=, -F, '{ print $0, NR == 1 ? "arm" : $1 % 2 }' few.csv > groups.csv
warpstat shape dynamics groups.csv --compare --group arm
warpstat shape dynamics few.csv --ar 1 --forecast 1 --forecasts forecasts.csv --deformation grid.csv
## shape gp
warpstat simulate outlines --subjects 2 --points 10 --out few.csv
warpstat shape gp few.csv --starts 1 --points 12 --truth few.csv --register --out fit.json
warpstat shape gp few.csv --starts 1 --model single --simultaneous 4 --candidates 5 --refits 1
warpstat shape gp few.csv --load fit.json --at 0,0.5
## shape regress
warpstat shape regress skulls.csv --formula age --least-squares --keep-rotations --chains 2 --warmup 20 --draws 20 --save-draws draws.csv
## simulate frame-series
warpstat simulate frame-series --model 2 --lags 1 --times 10 --truth model.json --path path.csv
## simulate frames
warpstat simulate frames --design mobius --count 20 --truth truth.csv
## simulate circadian
warpstat simulate circadian --subjects 3 --epochs 10
## simulate rhythm
warpstat simulate rhythm --subjects 2 --days 1 --truth truth.csv
## simulate shapes
warpstat simulate shapes --dimension 3
## simulate sparse-curves
warpstat simulate sparse-curves --subjects 5 --truth truth.csv
## simulate spiked
warpstat simulate spiked --design shared --truth truth.csv
## simulate surfaces
warpstat simulate surfaces --subjects 3 --truth truth.csv
## sparse curves
warpstat simulate sparse-curves --subjects 30 --out truth.json
warpstat sparse curves truth.json --max-components 2 --basis 5 --folds 3 --domain 0..364 --bootstrap 20 --holdout --truth truth.json
## sparse surfaces
warpstat simulate surfaces --subjects 20 --grid 6 --observed 0.4 --out few.csv
warpstat sparse surfaces few.csv --bootstrap 3 --out fit.json
warpstat sparse surfaces few.csv --load fit.json --predict 1 --conditional
warpstat sparse surfaces few.csv --evaluate --folds 2 --baseline 4d
warpstat sparse surfaces few.csv --baseline presmooth
## stiefel angles
printf 'row,col,value\n1,1,1\n2,1,0\n3,1,0\n1,2,0\n2,2,1\n3,2,0\n' > gradient.csv
warpstat stiefel angles frames.csv --qr
warpstat stiefel angles frames.csv --gradient gradient.csv
## stiefel bingham
warpstat simulate frames --design bingham --out frames.csv
warpstat stiefel bingham frames.csv --generalised --chains 2 --warmup 20 --draws 20 --save-draws draws.csv
## stiefel constant
warpstat stiefel constant --rows 3 --columns 2
warpstat stiefel constant --rows 3 --eta 0.8,0.7
warpstat stiefel constant --rows 3 --columns 1 --eigenvalues 4,2
warpstat stiefel constant --rows 3 --a 3,2,1 --b 2,1,0
## stiefel dynamic
warpstat stiefel dynamic periods.csv --betas --at 1 --prior mixture --chains 2 --warmup 20 --draws 20 --max-depth 4 --save-draws draws.csv
## stiefel filter
warpstat simulate frame-series --times 20 --out short.csv --path path.csv
warpstat stiefel filter short.csv --smooth --path path.csv --chains 2 --warmup 20 --draws 20
## stiefel langevin
awk -v OFS=, -F, '{ print $0, NR == 1 ? "arm" : $1 % 2 }' frames.csv > groups.csv
warpstat stiefel langevin groups.csv --group arm --compare 0,1 --chains 2 --warmup 20 --draws 50 --save-draws draws.csv
warpstat stiefel langevin frames.csv --mode-only
## stiefel network
warpstat stiefel network links.csv --rank 1 --chains 2 --warmup 20 --draws 20 --max-depth 4 --save-draws draws.csv
## stiefel pca
warpstat stiefel pca rows.csv --sparse --chains 2 --warmup 20 --draws 20 --max-depth 4 --save-draws draws.csv
## stiefel reduce
warpstat stiefel reduce band.csv --dimension 2 --no-refine --curve 3 --reconstruct --out fit.json
warpstat stiefel reduce band.csv --load fit.json --reconstruct
## stiefel sample
warpstat stiefel sample --density "2*y[1,1] - a^2" --real a --chains 2 --warmup 20 --draws 20 --save-draws draws.csv
warpstat stiefel sample --density "2*y[1,1]" --maximise
## stiefel subspace
warpstat simulate spiked --design shared --variables 6 --group-count 2 --out few.csv --truth truth.csv
warpstat stiefel subspace few.csv --dimension 2 --curve 3 --view 1,2 --classify few.csv --truth truth.csv --spikes 25,9 --chains 2 --warmup 20 --draws 50
warpstat stiefel subspace few.csv --no-sample
## torus fit
warpstat simulate torus --count 60 --dimension 3 --out truth.json
warpstat torus fit truth.json --truth truth.json --unwrapped unwrapped.csv
awk -v OFS=, '{ print $0, NR == 1 ? "arm,age" : NR % 2 "," NR % 7 }' angles.csv > groups.csv
warpstat torus fit groups.csv --angles a1,a2 --group arm --linear age
## torus pca
warpstat simulate torus-pca --count 60 --dimension 3 --out truth.json
warpstat torus pca truth.json --truth truth.json --predict truth.json
awk -v OFS=, '{ print $0, NR == 1 ? "arm" : NR % 2 }' angles.csv > groups.csv
warpstat torus pca groups.csv --angles a1,a2,a3 --components 1 --group arm
