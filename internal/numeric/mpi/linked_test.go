//go:build mpi

package mpi

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"swe-da/internal/numeric/ranks"
)

func TestAsARank(t *testing.T) {
	if os.Getenv(part) == "" {
		t.Skip("skipped: TestMPI runs this under mpirun")
	}
	job := Start()
	g := job.Group
	switch os.Getenv(part) {
	case "pieces":
		piece = 1000
		passRound(t, g)
	case "short":
		ranks.Broadcast(g, 0, make([]byte, 1+min(g.Rank(), 1)))
	case "abort":
		if g.Rank() == 1 {
			fmt.Fprintln(os.Stderr, "giving up")
			job.Abort(1)
		}
	}
	g.Total(0)
	job.End()
}

// passRound sends the next rank several messages at once, of lengths about those of whole pieces.
func passRound(t *testing.T, g *ranks.Group) {
	noise := func(rank, n int) []byte {
		x := make([]byte, n)
		_, _ = rand.NewChaCha8([32]byte{byte(rank), byte(n)}).Read(x) // it cannot fail
		return x
	}
	next, last := (g.Rank()+1)%g.Size(), (g.Rank()+g.Size()-1)%g.Size()
	var got [][]byte
	for i, n := range []int{1, piece - 1, piece, piece + 1, 70*piece + 3} {
		got = append(got, make([]byte, n))
		ranks.Send(g, next, noise(g.Rank(), n))
		ranks.Receive(g, last, got[i])
	}
	g.Exchange()
	for _, x := range got {
		if !slices.Equal(x, noise(last, len(x))) {
			t.Errorf("a message of %d bytes has changed", len(x))
		}
	}
}
