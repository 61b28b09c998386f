package experiment

import (
	"context"
	"crypto/sha256"
	"fmt"
	"sync"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/results"
	"swe-da/internal/run/experiment/lorenzrun"
	"swe-da/internal/run/sweep"
	"swe-da/internal/setup/coast"
)

// Sweep runs the case over the settings and seeds that s gives. How to run
// them comes from o, and each draw takes one of its threads.
func Sweep(ctx context.Context, c *casefile.Case, s sweep.Options, o Options) (*sweep.Table, error) {
	s.Out, s.Resume, s.Threads, s.Progress = o.Out, o.Resume, o.Threads, o.Progress
	each := Options{Warn: onceEach(o.Warn)}
	s.Inputs = inputDigests
	s.Run = func(ctx context.Context, c *casefile.Case) (*results.Results, error) { return Run(ctx, c, each) }
	return sweep.Run(ctx, c, s)
}

func inputDigests(c *casefile.Case) (map[string]string, error) {
	if c.Lorenz != nil {
		return lorenzrun.Inputs(c)
	}
	co, err := coast.Load(c)
	if err != nil {
		return nil, err
	}
	until := c.Time.Duration
	if c.Assimilation != nil {
		until += c.Assimilation.Forecast
	}
	digests := (&study{coast: co}).inputs(until.Seconds())
	hash := sha256.New()
	for _, series := range co.Observations {
		fmt.Fprintln(hash, series.Index, series.Quantity, series.Times, series.Values)
	}
	digests["observations"] = fmt.Sprintf("%.6x", hash.Sum(nil))
	return digests, nil
}

// onceEach passes on the first few different warnings, since every draw repeats them.
func onceEach(warn func(string)) func(string) {
	const most = 20
	if warn == nil {
		return nil
	}
	var mu sync.Mutex
	seen := map[string]bool{}
	return func(message string) {
		mu.Lock()
		defer mu.Unlock()
		if seen[message] || len(seen) > most {
			return
		}
		seen[message] = true
		if len(seen) > most {
			message = "there are more warnings; run one setting by itself to see all of its own"
		}
		warn(message)
	}
}
