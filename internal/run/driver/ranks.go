package driver

import (
	"context"
	"errors"
	"time"

	"swe-da/internal/numeric/ranks"
	"swe-da/internal/setup/experiment"
)

type groupKey struct{}

// On returns the context under which the ranks of g carry out a case together. If parent ends on one, it ends on all.
func On(parent context.Context, g *ranks.Group) context.Context {
	return context.WithValue(g.Context(parent), groupKey{}, g)
}

// GroupOf returns the ranks that On was given, or nil.
func GroupOf(ctx context.Context) *ranks.Group {
	g, _ := ctx.Value(groupKey{}).(*ranks.Group)
	return g
}

// Read reads a case for a command, and calls do with it on every rank of ctx. One that
// cannot be spread over them is done by the first alone, with a warning that says why.
func Read(ctx context.Context, c *experiment.Case, command experiment.Command, do func(context.Context, *experiment.Experiment) error) error {
	e, err := c.NewOn(GroupOf(ctx), command)
	if err == nil {
		err = do(ctx, e)
	}
	why, alone := errors.AsType[*experiment.OneRank](err)
	if !alone {
		return err
	}
	return Alone(ctx, func(ctx context.Context) error {
		e, err := c.New(command)
		if err != nil {
			return err
		}
		e.RunsAlone(why)
		return do(ctx, e)
	})
}

// Alone calls do on the first rank of ctx, as one process. The others wait, and all get its error.
func Alone(ctx context.Context, do func(context.Context) error) error {
	g := GroupOf(ctx)
	if g == nil {
		return do(ctx)
	}
	var err error
	done := make(chan struct{})
	if g.Leads() {
		go func() {
			err = do(context.WithValue(ctx, groupKey{}, nil))
			close(done)
		}()
	}
	// The ranks keep asking one another, since that is how a signal to one of them reaches the first.
	for finished := false; !g.Any(finished); {
		if g.Leads() {
			select {
			case <-done:
				finished = true
			case <-time.After(100 * time.Millisecond):
			}
		}
	}
	return g.Agree(err)
}

// lead calls do on the first rank, and gives every rank its error. The others' value is zero.
func lead[T any](g *ranks.Group, do func() (T, error)) (value T, err error) {
	err = g.Lead(func() (err error) {
		value, err = do()
		return err
	})
	return value, err
}
