// Package experiment turns a case into a model, observations and runs, scores
// the runs and writes their results.
package experiment

// Options say how to carry out a case. None of them changes its numbers by
// more than the solver's tolerance.
type Options struct {
	// Out is the folder for the results. Where it is empty nothing is written,
	// and no maps are kept.
	Out string
	// Resume goes on from the restart file in Out, if there is one.
	Resume bool
	// Threads is the most cores to keep busy. 0 means 1.
	Threads int
	// Program is the name and release to put in the results.
	Program string

	// Progress, unless nil, is told how much of the work is done. It may be
	// called from several goroutines.
	Progress func(done, total int)
	// Warn, unless nil, is given each warning as it arises. They are in the results too.
	Warn func(message string)
}
