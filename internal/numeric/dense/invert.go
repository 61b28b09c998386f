package dense

// Sweep replaces a symmetric positive definite matrix, of which it reads the upper triangle,
// by the negative of its inverse. work has room for as many values as the matrix.
func (m Matrix) Sweep(work []float64) {
	if m.Rows <= 6 {
		m.sweepSmall()
		return
	}
	// With V = −P⁻¹ and K = V B, the matrix [P B; Bᵀ R] goes to [V + K Y Kᵀ, K Y; Y Kᵀ, Y], where Y = −(R + Kᵀ B)⁻¹.
	own, rest := m.Rows/2, m.Rows-m.Rows/2
	p, b, r := m.Block(0, 0, own, own), m.Block(0, own, own, rest), m.Block(own, own, rest, rest)
	p.Sweep(work)
	k := Of(own, rest, work)
	clear(k.Values)
	k.Add(p, b)
	r.AddUpper(k, b)
	r.Sweep(work[len(k.Values):])
	b.Clear()
	b.Add(k, r)
	below := m.Block(own, 0, rest, own)
	below.CopyTransposed(b)
	p.Add(k, below)
	p.Mirror()
}

// sweepSmall takes one pivot at a time (Goodnight, 1979).
func (m Matrix) sweepSmall() {
	m.Mirror()
	for k := range m.Rows {
		pivot := m.Row(k)
		scale := 1 / pivot[k]
		for i := range m.Rows {
			if row := m.Row(i); i != k {
				share := row[k] * scale
				for j, value := range pivot {
					row[j] -= share * value
				}
				row[k] = share
			}
		}
		for j := range pivot {
			pivot[j] *= scale
		}
		pivot[k] = -scale
	}
	m.Mirror()
}
