package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/outdir"
	"swe-da/internal/format/restart"
	"swe-da/internal/run/driver"
	"swe-da/internal/setup/experiment"
)

// The files of a sweep.
const (
	summaryFile = "sweep.csv"
	DrawsFile   = "draws.csv"
	plotFile    = "sweep.svg"
)

// Options say what to sweep, and how.
type Options struct {
	// Vary, Seeds and Score come from the case's [sweep] table where they are zero.
	experiment.Sweep
	// Each draw takes one of the threads, and Progress counts draws.
	driver.Options
	Plot func(*Table) []byte // draws sweep.svg; needed where there is a folder
}

// runExperiment carries out one draw. Tests replace it.
var runExperiment = driver.Run

// A variant is the case at one setting.
type variant struct {
	setting Setting
	name    string // its KEY=VALUE pairs
	c       *experiment.Case
	inputs  map[string]string
	seeds   []int
	// rescored says that the draws of a restart of format 1 do not serve, since
	// their scores counted the spin-up, or pooled levels with currents.
	rescored bool
}

// A sweeper is a sweep under way.
type sweeper struct {
	Options
	base     *experiment.Case
	table    *Table
	variants []variant
	journal  restart.Journal[checkpoint]

	mu     sync.Mutex
	pace   restart.Pace
	done   int
	warned map[string]bool
}

// Run checks every setting, and then runs every draw. A draw that fails is part
// of the Table and no error. The Table does not depend on Threads, nor on
// whether the sweep was stopped and resumed, unless its score is a time.
func Run(ctx context.Context, c *experiment.Case, o Options) (table *Table, err error) {
	if len(o.Vary) == 0 {
		o.Vary = c.Sweep.Vary
	}
	table = &Table{Title: c.Title}
	if table.Plan, err = NewPlan(o.Vary, cmp.Or(o.Seeds, c.Sweep.Seeds, 1)); err != nil {
		return nil, err
	}
	if table.Score, err = findScore(cmp.Or(o.Score, c.Sweep.Score, defaultScore(c))); err != nil {
		return nil, err
	}
	if table.Score.Name == "seconds" {
		o.Threads = 1 // draws that share the machine slow each other
	}
	s := &sweeper{Options: o, table: table, warned: map[string]bool{}}
	if err := s.prepare(ctx, c); err != nil {
		return nil, err
	}
	if o.Out == "" {
		return s.compute(ctx)
	}
	out, err := outdir.Open(o.Out)
	if err != nil {
		return nil, err
	}
	defer out.Close() //nolint:errcheck // it only holds the lock
	if o.Resume {
		if err := s.resume(ctx, out.Latest()); err != nil {
			return nil, err
		}
	}
	if s.journal.Dir, err = out.Fresh(); err != nil {
		return nil, err
	}
	if _, err := s.compute(ctx); err != nil {
		return nil, err
	}
	if err := s.write(s.journal.Dir); err != nil {
		return table, err
	}
	return table, out.Finish()
}

// prepare reads the case at each setting, so that a bad one is found before any computing.
func (s *sweeper) prepare(ctx context.Context, c *experiment.Case) error {
	saved := checkpoint{Command: command, SweptCase: identity{Case: c.Setting}.encode(), Settings: map[string]savedSetting{}}
	s.base, s.variants = c, nil
	for _, setting := range s.table.Plan.Settings() {
		v, err := s.variant(setting)
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		s.variants, saved.Settings[v.name] = append(s.variants, v), savedSetting{identity{v.c.Setting, v.inputs}.encode(), map[int]Draw{}}
	}
	s.journal.With(func(c *checkpoint) { *c = saved })
	return nil
}

func (s *sweeper) variant(setting Setting) (v variant, err error) {
	sets, score := s.table.Plan.Sets(setting), s.table.Score
	v = variant{setting: setting, name: strings.Join(sets, "\n")}
	if v.c, err = s.base.With(sets...); err != nil {
		return v, err
	}
	count := s.table.Plan.Seeds
	if !v.c.HasTruth && count > 1 {
		return v, &input.Error{
			File: v.c.File, Problem: fmt.Sprintf("the case has no [truth], so its %d seeds would all give the same result", count),
			Fix: "give --seeds 1",
		}
	}
	if v.seeds = []int{1}; v.c.HasTruth {
		v.seeds = make([]int, count)
		for i := range v.seeds {
			v.seeds[i] = v.c.Seed + i
		}
	}
	if score.has != nil && !score.has(v.c) {
		return v, &input.Error{
			File: v.c.File, Problem: fmt.Sprintf("the score %s needs %s", score.Name, score.needs),
			Fix: "add that, or choose another with --score: " + strings.Join(ScoreNames(), ", "),
		}
	}
	e, err := v.c.New(experiment.Run)
	if err == nil {
		v.inputs, v.rescored = e.Digests(), e.Spinup > 0 || len(e.Channels) > len(e.Stations)
	}
	return v, err
}

// compute runs the draws that the journal lacks, and fills in the table.
func (s *sweeper) compute(ctx context.Context) (*Table, error) {
	if err := s.journal.Flush(); err != nil {
		return nil, err
	}
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(max(s.Threads, 1))
	for _, v := range s.variants {
		for _, seed := range v.seeds {
			group.Go(func() error { return s.run(groupCtx, v, seed) })
		}
	}
	if err := errors.Join(cmp.Or(group.Wait(), ctx.Err()), s.journal.Flush()); err != nil {
		return nil, err
	}
	for _, v := range s.variants {
		draws := make([]Draw, len(v.seeds))
		for i, seed := range v.seeds {
			draws[i], _ = s.draw(v, seed)
		}
		s.table.Rows = append(s.table.Rows, newRow(v.setting, v.seeds, draws, s.table.Score.runs(v.c), s.table.Score))
	}
	return s.table, nil
}

func (s *sweeper) run(ctx context.Context, v variant, seed int) (err error) {
	if draw, done := s.draw(v, seed); done {
		return s.add(v, seed, draw)
	}
	c := v.c
	if err = ctx.Err(); err == nil && c.HasTruth {
		c, err = c.With(fmt.Sprintf("%s=%d", seedKey, seed))
	}
	if err != nil {
		return err
	}
	e, err := c.New(experiment.Run)
	if err != nil {
		return err
	}
	r, err := runExperiment(ctx, e, driver.Options{Warn: s.warn})
	if _, badInput := errors.AsType[*input.Error](err); badInput || ctx.Err() != nil {
		return cmp.Or(ctx.Err(), err)
	}
	return s.add(v, seed, newDraw(r, err))
}

// warn passes on the first few different warnings, since every draw repeats them.
func (s *sweeper) warn(message string) {
	const most = 20
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.Warn == nil || s.warned[message] || len(s.warned) > most {
		return
	}
	if s.warned[message] = true; len(s.warned) > most {
		message = "there are more warnings; run one setting by itself to see all of its own"
	}
	s.Warn(message)
}

func (s *sweeper) write(dir string) error {
	return errors.Join(
		atomicfile.Write(filepath.Join(dir, summaryFile), s.table.writeSummary),
		atomicfile.Write(filepath.Join(dir, DrawsFile), s.table.writeDraws),
		atomicfile.WriteBytes(filepath.Join(dir, plotFile), s.Plot(s.table)),
	)
}
