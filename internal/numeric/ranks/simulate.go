package ranks

import (
	"errors"
	"fmt"
	"sync"
)

// Simulate runs body as so many ranks, each a goroutine, and joins their errors. It serves tests and
// counts of traffic, and gives the bits that MPI would. A rank that waits for one that has returned fails.
func Simulate(size int, body func(g *Group) error) error {
	return simulate(size, func(n Network) error { return body(New(n)) })
}

func simulate(size int, body func(n Network) error) error {
	all, errs := &post{arrived: make([]sync.Cond, size), waiting: map[route][][]byte{}, gone: make([]bool, size)}, make([]error, size)
	for i := range all.arrived {
		all.arrived[i].L = &all.mu
	}
	var running sync.WaitGroup
	for rank := range size {
		running.Go(func() {
			n := &simulated{rank, all}
			defer n.leave()
			defer func() {
				if failure := recover(); failure != nil {
					lost, ok := failure.(mismatch)
					if !ok {
						panic(failure)
					}
					errs[rank] = errors.New(string(lost))
				}
			}()
			errs[rank] = body(n)
		})
	}
	running.Wait()
	return errors.Join(errs...)
}

// mismatch is the panic of a rank whose calls are not those of the others.
type mismatch string

// post holds the messages that have been sent and not yet received.
type post struct {
	mu      sync.Mutex
	arrived []sync.Cond // by rank
	waiting map[route][][]byte
	gone    []bool
}

type route struct{ from, to int }

type simulated struct {
	rank int
	*post
}

func (n *simulated) Rank() int { return n.rank }
func (n *simulated) Size() int { return len(n.gone) }

func (n *simulated) leave() {
	n.mu.Lock()
	defer n.mu.Unlock()
	n.gone[n.rank] = true
	for i := range n.arrived {
		n.arrived[i].Signal()
	}
}

// Exchange waits for its own messages to be taken, as MPI may.
func (n *simulated) Exchange(sends, receives []Message) {
	n.mu.Lock()
	defer n.mu.Unlock()
	for _, m := range sends {
		r := route{n.rank, m.Peer}
		n.waiting[r] = append(n.waiting[r], m.Data)
		n.arrived[m.Peer].Signal()
	}
	for _, m := range receives {
		r := route{m.Peer, n.rank}
		for len(n.waiting[r]) == 0 {
			n.waitFor(m.Peer)
		}
		data := n.waiting[r][0]
		if len(data) != len(m.Data) {
			panic(mismatch(fmt.Sprintf("rank %d expects %d bytes of rank %d, which sent %d", n.rank, len(m.Data), m.Peer, len(data))))
		}
		copy(m.Data, data)
		n.waiting[r] = n.waiting[r][1:]
		n.arrived[m.Peer].Signal()
	}
	for _, m := range sends {
		for len(n.waiting[route{n.rank, m.Peer}]) > 0 {
			n.waitFor(m.Peer)
		}
	}
}

func (n *simulated) waitFor(peer int) {
	if n.gone[peer] {
		panic(mismatch(fmt.Sprintf("rank %d waits for rank %d, which has ended", n.rank, peer)))
	}
	n.arrived[n.rank].Wait()
}
