package block

import "slices"

// CopyBytes is the size of a copy of Factors. Copies are in half precision, as
// they serve matrices that differ from their own by more than that.
func (p *plan) CopyBytes() int { return 2 * p.stored }

// Copies returns storage for at least one copy and at most limit: as many as
// it takes to fill a few huge pages.
func (p *plan) Copies(limit int) (list []*Factors) {
	const few = 16 << 20
	if p.stored == 0 { // a rank may have no share of them
		return []*Factors{{half: []uint16{}}}
	}
	for values := range slices.Chunk(large[uint16](min(limit, 1+few/p.CopyBytes())*p.stored), p.stored) {
		list = append(list, &Factors{half: values})
	}
	return list
}

// Copy sets dst, which is from Copies, to src.
func (s *Space) Copy(dst, src *Factors) {
	s.factors, dst.transposed = [2]*Factors{dst, src}, src.transposed
	s.run(func(s *Space, chunk, _, _ int) {
		dst, src := s.factors[0], s.factors[1]
		vectors := len(dst.half) / lanes
		lo, hi := lanes*(vectors*chunk/len(s.sums)), lanes*(vectors*(chunk+1)/len(s.sums))
		if src.half == nil {
			dst.store(lo, src.single[lo:hi])
		} else {
			copy(dst.half[lo:hi], src.half[lo:hi])
		}
	})
}
