module github.com/kprio/kprio/bench

go 1.26.0

require github.com/kprio/kprio v0.0.0

replace github.com/kprio/kprio => ../
