package ranks

import (
	"errors"
	"fmt"
	"slices"
	"sync"
)

// Simulate runs body as so many ranks, each a goroutine, and joins their errors. It serves tests and
// counts of traffic, and gives the bits that MPI would. A rank that waits for one that has returned fails.
func Simulate(size int, body func(g *Group) error) error {
	return simulate(size, func(n Network) error { return body(New(n)) })
}

func simulate(size int, body func(n Network) error) error {
	boxes, errs := make([]mailbox, size), make([]error, size)
	for i := range boxes {
		boxes[i].arrived.L, boxes[i].from, boxes[i].gone = &boxes[i].mu, map[int][][]byte{}, map[int]bool{}
	}
	var all sync.WaitGroup
	for rank := range size {
		all.Go(func() {
			n := &simulated{rank, boxes}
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
	all.Wait()
	return errors.Join(errs...)
}

// mismatch is the panic of a rank whose calls are not those of the others.
type mismatch string

type simulated struct {
	rank  int
	boxes []mailbox
}

type mailbox struct {
	mu      sync.Mutex
	arrived sync.Cond
	from    map[int][][]byte
	gone    map[int]bool
}

func (b *mailbox) change(do func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	do()
	b.arrived.Signal()
}

func (n *simulated) Rank() int { return n.rank }
func (n *simulated) Size() int { return len(n.boxes) }

func (n *simulated) leave() {
	for i := range n.boxes {
		b := &n.boxes[i]
		b.change(func() { b.gone[n.rank] = true })
	}
}

func (n *simulated) Exchange(sends, receives []Message) {
	for _, m := range sends {
		b, data := &n.boxes[m.Peer], slices.Clone(m.Data)
		b.change(func() { b.from[n.rank] = append(b.from[n.rank], data) })
	}
	b := &n.boxes[n.rank]
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, m := range receives {
		for len(b.from[m.Peer]) == 0 {
			if b.gone[m.Peer] {
				panic(mismatch(fmt.Sprintf("rank %d waits for rank %d, which has ended", n.rank, m.Peer)))
			}
			b.arrived.Wait()
		}
		queue := b.from[m.Peer]
		if len(queue[0]) != len(m.Data) {
			panic(mismatch(fmt.Sprintf("rank %d expects %d bytes of rank %d, which sent %d", n.rank, len(m.Data), m.Peer, len(queue[0]))))
		}
		copy(m.Data, queue[0])
		queue[0], b.from[m.Peer] = nil, queue[1:]
	}
}
