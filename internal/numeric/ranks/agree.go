package ranks

import (
	"context"
	"errors"
	"fmt"
)

// Agree returns nil where every rank's err is nil. Otherwise each rank gets an
// error: its own, or else an *Error with the text of the first that has one.
func (g *Group) Agree(err error) error {
	if g == nil {
		return err
	}
	failed := []float64{0, float64(g.Rank())}
	var text []byte
	if err != nil {
		failed[0], text = 1, []byte(err.Error())
	}
	if Worst(g, failed); failed[0] == 0 {
		return nil
	}
	if text = Share(g, int(failed[1]), text); err == nil {
		err = &Error{int(failed[1]), string(text)}
	}
	return err
}

// Lead calls do on the first rank alone, and gives every rank its error. do must make no call on the group.
func (g *Group) Lead(do func() error) error {
	if g.Leads() {
		return g.Agree(do())
	}
	return g.Agree(nil)
}

// Error is the failure of another rank.
type Error struct {
	Rank int
	Text string
}

func (e *Error) Error() string { return fmt.Sprintf("on rank %d: %s", e.Rank, e.Text) }

// Context returns one that ends on all ranks at the same place in the program: in
// the first reduction over them all after parent has ended on any.
func (g *Group) Context(parent context.Context) context.Context {
	if g == nil {
		return parent
	}
	ctx, cancel := context.WithCancelCause(context.WithoutCancel(parent))
	g.asked, g.cancel = parent, cancel
	return ctx
}

func (g *Group) wantsToStop() bool {
	return g.asked != nil && g.size == g.network.Size() && g.asked.Err() != nil
}

// ErrStopped is the cause of a Context that ended for another rank's sake.
var ErrStopped = errors.New("another rank was told to stop")

func (g *Group) stop() {
	if cause := context.Cause(g.asked); cause != nil {
		g.cancel(cause)
	}
	g.cancel(ErrStopped)
}
