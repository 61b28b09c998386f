package block

import "math"

const (
	restart = 12 // the most iterations in a cycle
	// cycleGain is about the most that one cycle can gain with factors in single precision.
	cycleGain = 1e-6
	// roundOff is a relative error below which a cycle that gains nothing ends the solve.
	roundOff = 1e-9
)

// GMRES solves A x = b for several b at once, by restarted GMRES (Saad and
// Schultz, 1986) preconditioned from the left. With good factors the
// preconditioned residual is the error itself, so a column is done when that
// is below Tolerance times x. Each cycle starts from the true residual.
type GMRES struct {
	Space     *Space
	Frontal   *Frontal
	Tolerance float64

	columns, active []*krylov
	batch           [][]float64
	vectors         int // taken from the Space so far

	a          *Matrix
	transposed bool
}

// krylov is the state of one column.
type krylov struct {
	x, b  []float64
	scale float64 // of the residual, to keep it in the range of single precision
	size  float64 // of x, or 0 while x is zero
	start float64 // the error when this cycle began
	done  bool

	n        int // iterations in this cycle, or -1 before its first residual
	basis    [][]float64
	length   [restart + 1]float64 // of the basis vectors, which are not normalised
	r        [restart][restart + 1]float64
	cos, sin [restart]float64
	rhs      [restart + 1]float64
	weights  [restart + 1]float64
}

// Start begins a solve with A or its transpose. It sets x to zero.
func (g *GMRES) Start(x, b [][]float64, a *Matrix, transposed bool) {
	g.a, g.transposed, g.active = a, transposed, g.active[:0]
	for j := range b {
		if j == len(g.columns) {
			g.columns = append(g.columns, &krylov{})
		}
		clear(x[j])
		k := g.columns[j]
		k.x, k.b, k.size, k.start, k.done, k.n = x[j], b[j], 0, math.Inf(1), false, -1
		g.active = append(g.active, k)
	}
}

// Iterate applies f at most limit times. It returns how often it did, and
// whether all columns are done. If they are not, it may be called again with
// better factors.
func (g *GMRES) Iterate(f *Factors, limit int) (solves int, done bool) {
	for ; solves < limit && len(g.active) > 0; solves++ {
		g.batch = g.batch[:0]
		for _, k := range g.active {
			g.batch = append(g.batch, g.product(k))
		}
		g.Frontal.Solve(g.batch, g.batch, f, g.transposed)
		left := g.active[:0]
		for _, k := range g.active {
			if k.n < 0 {
				g.begin(k)
			} else {
				g.extend(k)
			}
			if !k.done {
				left = append(left, k)
			}
		}
		g.active = left
	}
	for _, k := range g.active {
		if k.n > 0 {
			g.update(k, false)
		}
		k.n, k.start = -1, math.Inf(1)
	}
	return solves, len(g.active) == 0
}

// product returns the next vector to precondition: the residual, or A times the newest of the basis.
func (g *GMRES) product(k *krylov) []float64 {
	if len(k.basis) == k.n+1 {
		k.basis = append(k.basis, g.Space.spare(g.vectors))
		g.vectors++
	}
	v := k.basis[k.n+1]
	switch {
	case k.n >= 0:
		g.Space.Mul(v, g.a, k.basis[k.n], g.transposed)
	case k.size == 0:
		_, k.scale = g.Space.Norms(k.b)
		k.scale = max(k.scale, 1e-200)
		g.Space.Add(v, 0, 1/k.scale, k.b)
	default:
		g.Space.Mul(v, g.a, k.x, g.transposed)
		g.Space.Add(v, -1/k.scale, 1/k.scale, k.b)
	}
	return v
}

// begin starts a cycle from its preconditioned residual.
func (g *GMRES) begin(k *krylov) {
	k.length[0], _ = g.Space.Norms(k.basis[0])
	miss := k.scale * k.length[0]
	switch {
	case math.IsInf(miss, 1): // stay, until there are better factors
	case miss <= g.Tolerance*k.size, miss > k.start/2 && miss < roundOff*k.size:
		g.Space.Add(k.x, 1, k.scale, k.basis[0])
		k.done = true
	default:
		k.start, k.rhs[0], k.n = miss, miss, 0
	}
}

// extend is one step of Arnoldi's process, with Givens rotations for the least-squares problem.
func (g *GMRES) extend(k *krylov) {
	j := k.n
	v, h := k.basis[j+1], k.r[j][:]
	g.Space.Dots(h, k.basis[:j+1], v)
	for i := range j + 1 {
		k.weights[i] = -h[i] / (k.length[i] * k.length[i])
		h[i] /= k.length[i] * k.length[j]
	}
	g.Space.Combine(v, 1, k.weights[:j+1], k.basis[:j+1])
	k.length[j+1], _ = g.Space.Norms(v)
	h[j+1] = k.length[j+1] / k.length[j]

	for i := range j {
		h[i], h[i+1] = k.cos[i]*h[i]+k.sin[i]*h[i+1], k.cos[i]*h[i+1]-k.sin[i]*h[i]
	}
	diagonal := math.Hypot(h[j], h[j+1])
	if !(diagonal > 0) || math.IsInf(diagonal, 1) {
		k.n = -1
		return
	}
	k.cos[j], k.sin[j], h[j] = h[j]/diagonal, h[j+1]/diagonal, diagonal
	k.rhs[j], k.rhs[j+1] = k.cos[j]*k.rhs[j], -k.sin[j]*k.rhs[j]
	k.n++

	// Where the factors are good, adding the residual is a further iteration for nothing.
	miss := math.Abs(k.rhs[k.n])
	rate := 2 * math.Pow(miss/k.start, 1/float64(k.n))
	good := rate < 0.5
	if good {
		miss *= rate
	}
	target, reach := g.Tolerance*max(k.size, k.start), cycleGain*k.start
	if miss <= max(target, reach) || k.n == restart {
		g.update(k, good)
		k.done, k.n = max(miss, reach) <= target, -1
	}
}

// update adds the cycle's correction to x and, if asked, the residual that it leaves.
func (g *GMRES) update(k *krylov, withResidual bool) {
	y := k.weights[:k.n+1]
	y[k.n] = 0
	for i := k.n - 1; i >= 0; i-- {
		y[i] = k.rhs[i]
		for j := i + 1; j < k.n; j++ {
			y[i] -= k.r[j][i] * y[j]
		}
		y[i] /= k.r[i][i]
	}
	if withResidual {
		rest := k.rhs[k.n]
		for i := k.n - 1; i >= 0; i-- { // undo the rotations
			y[i+1] += k.cos[i] * rest
			rest *= -k.sin[i]
		}
		y[0] += rest
	}
	for i := range y {
		if y[i] != 0 {
			y[i] /= k.length[i]
		}
	}
	g.Space.Combine(k.x, 1, y, k.basis[:len(y)])
	k.size, _ = g.Space.Norms(k.x)
}
