package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sync/errgroup"

	"swe-da/internal/format/casefile"
	"swe-da/internal/format/input"
	"swe-da/internal/format/results"
)

// Options say what to sweep, and how.
type Options struct {
	// Vary, Seeds and Score come from the case's [sweep] table where they are zero.
	Vary  []string // each KEY=A,B,C
	Seeds int
	Score string

	// Run carries out one draw on one thread, and writes no files.
	Run func(context.Context, *casefile.Case) (*results.Results, error)
	// Inputs reads and checks the files that a case names, and returns a digest
	// of each by name. It is nil where there are none.
	Inputs func(*casefile.Case) (map[string]string, error)

	Out     string // the folder for the results; empty for none
	Resume  bool   // keep the draws that Out already holds
	Threads int    // how many draws run at once; 0 means 1

	// Progress, unless nil, is told how many draws are done.
	Progress func(done, total int)
}

// A variant is the case at one setting.
type variant struct {
	setting Setting
	name    string // its KEY=VALUE pairs
	c       *casefile.Case
	seeds   []int
	// identity holds the resolved case and the digests of its files.
	identity json.RawMessage
}

// Run checks every setting, and then runs every draw. A draw that fails is part
// of the Table and no error. The Table does not depend on Threads, nor on
// whether the sweep was stopped and resumed, unless its score is a time.
func Run(ctx context.Context, c *casefile.Case, o Options) (table *Table, err error) {
	if c.Sweep != nil {
		if len(o.Vary) == 0 {
			o.Vary = c.Sweep.Vary
		}
		o.Seeds, o.Score = cmp.Or(o.Seeds, c.Sweep.Seeds), cmp.Or(o.Score, c.Sweep.Score)
	}
	table = &Table{Title: cmp.Or(c.Title, c.Name())}
	if table.Plan, err = NewPlan(o.Vary, cmp.Or(o.Seeds, 1)); err != nil {
		return nil, err
	}
	if table.Score, err = findScore(o.Score, c); err != nil {
		return nil, err
	}
	variants, err := table.variants(ctx, c, o)
	if err != nil {
		return nil, err
	}
	if table.Score.Name == "seconds" {
		o.Threads = 1 // draws that share the machine slow each other
	}

	log, err := openJournal(o.Out, o.Resume, c, variants)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, log.close()) }()
	if err := errors.Join(runDraws(ctx, variants, log, o), log.save()); err != nil {
		return nil, err
	}
	for _, v := range variants {
		table.Rows = append(table.Rows, newRow(v.setting, v.seeds, log.draws(v), table.Score.runs(v.c), table.Score))
	}
	return table, log.finish(table)
}

// variants resolves the case at each setting, so that a bad one is found before any computing.
func (t *Table) variants(ctx context.Context, c *casefile.Case, o Options) ([]variant, error) {
	var all []variant
	for _, setting := range t.Plan.Settings() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		sets := t.Plan.Sets(setting)
		varied, err := c.With(sets...)
		if err != nil {
			return nil, err
		}
		v := variant{setting: setting, name: strings.Join(sets, "\n"), c: varied}
		if v.seeds, err = seedsOf(varied, t.Plan.Seeds); err != nil {
			return nil, err
		}
		if lacks := t.Score.needs(varied); lacks != "" {
			return nil, &input.Error{
				File: c.File, Problem: fmt.Sprintf("the score %s needs %s", t.Score.Name, lacks),
				Fix: "add that, or choose another with --score: " + strings.Join(ScoreNames(), ", "),
			}
		}
		if v.identity, err = identify(varied, o.Inputs); err != nil {
			return nil, err
		}
		all = append(all, v)
	}
	return all, nil
}

// seedsOf counts on from the case's own seed.
func seedsOf(c *casefile.Case, count int) ([]int, error) {
	if c.Truth == nil {
		if count > 1 {
			return nil, &input.Error{
				File: c.File, Problem: fmt.Sprintf("the case has no [truth], so its %d seeds would all give the same result", count),
				Fix: "give --seeds 1",
			}
		}
		return []int{1}, nil
	}
	seeds := make([]int, count)
	for i := range seeds {
		seeds[i] = c.Truth.Seed + i
	}
	return seeds, nil
}

// runDraws runs the draws that the journal lacks, and adds them to it.
func runDraws(ctx context.Context, variants []variant, log *journal, o Options) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(max(o.Threads, 1))
	log.watch(o.Progress, len(variants)*len(variants[0].seeds))
	for _, v := range variants {
		for _, seed := range v.seeds {
			if log.reuse(v, seed) || groupCtx.Err() != nil {
				continue
			}
			group.Go(func() error {
				draw, err := runDraw(groupCtx, v.c, seed, o)
				if err != nil {
					return err
				}
				return log.add(v, seed, draw)
			})
		}
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

func runDraw(ctx context.Context, c *casefile.Case, seed int, o Options) (Draw, error) {
	if err := ctx.Err(); err != nil {
		return Draw{}, err
	}
	if c.Truth != nil {
		var err error
		if c, err = c.With(fmt.Sprintf("%s=%d", seedKey, seed)); err != nil {
			return Draw{}, err
		}
	}
	r, err := o.Run(ctx, c)
	if ctx.Err() != nil {
		return Draw{}, ctx.Err()
	}
	if _, badInput := errors.AsType[*input.Error](err); badInput {
		return Draw{}, err
	}
	return newDraw(r, err), nil
}
