package block

import (
	"math/rand/v2"
	"slices"
	"testing"

	"swe-da/internal/numeric/kernel"
)

func randomise(quantities []kernel.Lanes, rng *rand.Rand) {
	for i := range quantities {
		for lane := range quantities[i] {
			quantities[i][lane] = rng.NormFloat64()
		}
	}
}

func TestBatchesOfEverySizeFillTheRightEntries(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		s := newSystem(3, 2, 0, 1)
		var own [Size * Size]kernel.Lanes
		var c Coupling
		for n := 1; n <= kernel.Width; n++ {
			randomise(own[:], s.rng)
			for i := range 9 {
				randomise(c[i/3][i%3][:], s.rng)
			}
			want, faces, right := &Matrix{values: slices.Clone(s.a.values)}, make([]Face, n), n%3 == 0
			for lane := range n {
				for k := range own {
					want.Row(2 + lane)[k] = own[k][lane]
				}
			}
			for lane := range faces { // two to a cell
				f := NewFace(int32(1+lane/2), int32(lane%3), right)
				for entry := range 36 {
					i, equation, j, unknown := entry/3%2, entry%3, entry/18, entry/6%3
					row := want.Row(int(f.Cell))
					row[Size*(int(f.Place[j])+unknown)+int(f.Place[i])+equation] += c[i+j][unknown][equation][lane]
					if right {
						i, j = 1-i, 1-j
					}
					row[SideAt(lane%3)+entry] = c[i+j][unknown][equation][lane]
				}
				faces[lane] = f
			}
			s.a.SetOwn(&own, 2, n)
			s.a.AddOwn(&c, faces)
			s.a.SetAcross(&c, faces, right)
			if !slices.Equal(s.a.values, want.values) {
				t.Fatalf("a batch of %d gives another matrix", n)
			}
		}
	})
}
