// Package ranks lets the processes of one job work on parts of the same vectors.
//
// Every rank runs the same program, and must make the same calls on a Group in
// the same order. Sums are taken in an order that depends only on the number of
// ranks, and come out the same on each, so a branch on one is taken by all.
//
// A nil *Group is one process, on which every call returns at once.
package ranks

import (
	"context"
	"unsafe"
)

// Network carries messages between the ranks of a job. It has no errors, since a failure ends the job.
type Network interface {
	Rank() int
	Size() int
	// Exchange returns when all the messages have gone and come. Those between two
	// ranks keep their order, and the receiver knows each one's length.
	Exchange(sends, receives []Message)
}

// Message is data for another rank, or room for data from it.
type Message struct {
	Peer int
	Data []byte
}

// Group is some consecutive ranks. One goroutine at a time uses it and those made from it.
type Group struct {
	*link
	first, size int
}

// link is what the groups of one rank share.
type link struct {
	network Network
	rank    int
	traffic Traffic

	sends, receives []Message
	room            [2][]float64

	asked  context.Context // nil until Context is called
	cancel context.CancelCauseFunc
}

// Traffic counts what a rank has sent, and how often it has waited for others.
type Traffic struct {
	Messages, Bytes, Rounds int
}

// New returns all the ranks of a network.
func New(n Network) *Group {
	if n.Size() == 1 {
		return nil
	}
	return &Group{link: &link{network: n, rank: n.Rank()}, size: n.Size()}
}

// Rank is the caller's place in the group, from 0.
func (g *Group) Rank() int {
	if g == nil {
		return 0
	}
	return g.rank - g.first
}

// Size is the number of ranks.
func (g *Group) Size() int {
	if g == nil {
		return 1
	}
	return g.size
}

// Leads reports whether the caller is the first rank, which speaks and writes for all.
func (g *Group) Leads() bool { return g.Rank() == 0 }

// Within returns the ranks from lo up to hi, of which the caller must be one.
func (g *Group) Within(lo, hi int) *Group {
	if hi-lo == 1 {
		return nil
	}
	return &Group{link: g.link, first: g.first + lo, size: hi - lo}
}

// Traffic is that of all the caller's groups so far.
func (g *Group) Traffic() Traffic {
	if g == nil {
		return Traffic{}
	}
	return g.traffic
}

// Number is what a message holds. The ranks must have one byte order.
type Number interface {
	byte | int32 | float32 | float64
}

// Real is what can be summed.
type Real interface {
	float32 | float64
}

func bytesOf[T Number](x []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*int(unsafe.Sizeof(x[0])))
}

// Send lists x as a message to another rank, for the next Exchange.
func Send[T Number](g *Group, to int, x []T) {
	if len(x) > 0 {
		g.sends = append(g.sends, Message{g.first + to, bytesOf(x)})
	}
}

// Receive lists x as room for a message from another rank, for the next Exchange.
func Receive[T Number](g *Group, from int, x []T) {
	if len(x) > 0 {
		g.receives = append(g.receives, Message{g.first + from, bytesOf(x)})
	}
}

// Exchange passes the messages that have been listed.
func (g *Group) Exchange() {
	if len(g.sends)+len(g.receives) == 0 {
		return
	}
	g.traffic.Rounds++
	for _, m := range g.sends {
		g.traffic.Messages, g.traffic.Bytes = g.traffic.Messages+1, g.traffic.Bytes+len(m.Data)
	}
	g.network.Exchange(g.sends, g.receives)
	clear(g.sends)
	clear(g.receives)
	g.sends, g.receives = g.sends[:0], g.receives[:0]
}

// scratch returns n values of one of the link's two buffers.
func scratch[T Number](g *Group, buffer, n int) []T {
	words := (n*int(unsafe.Sizeof(T(0))) + 7) / 8
	if words >= len(g.room[buffer]) {
		g.room[buffer] = make([]float64, words+1)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&g.room[buffer][0])), n)
}
