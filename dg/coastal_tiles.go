package dg

// These carry columns to and from the vectors of a wide sweep. They go through the
// columns in order, a tile of nodes at a time, since the columns lie beyond the caches.

// tile is some consecutive nodes of a state.
type tile struct {
	first, n int
	at       [tileNodes]int     // each one's place in the pattern
	friction [tileNodes]float64 // a third of the law's coefficient
}

// tilesInTask makes a task long enough to be worth a thread.
const tilesInTask = 8

// tileJob runs a method of the scheme on every tile.
type tileJob struct {
	model *coastal
	body  func(m *coastal, t *tile)
}

// Do implements team.Job.
func (j *tileJob) Do(task, worker int) {
	m := j.model
	t := &m.scratch[worker].tile
	for t.first = task * tilesInTask * tileNodes; t.first < min((task+1)*tilesInTask*tileNodes, len(m.Order)); t.first += tileNodes {
		t.n = min(tileNodes, len(m.Order)-t.first)
		for i, node := range m.part.Nodes[t.first:][:t.n] {
			t.at[i] = int(m.rank[node])
			t.friction[i] = third * m.coefficients[t.at[i]]
		}
		j.body(m, t)
	}
}

func (m *coastal) eachTile(body func(m *coastal, t *tile)) {
	m.tiles = tileJob{m, body}
	m.team.Run((len(m.Order)+tilesInTask*tileNodes-1)/(tilesInTask*tileNodes), &m.tiles)
}

// of returns the tile's stretch of a field with so many values for each node, or nil for a field that is empty.
func (t *tile) of(field []float64, values int) []float64 {
	if len(field) == 0 {
		return nil
	}
	return field[values*t.first:][:values*t.n]
}

// slopes returns ∂d/∂h at the tile's nodes, in some unknowns.
func (m *coastal) slopes(t *tile, z []float64) (slopes [tileNodes]float64) {
	for i, node := range t.at[:t.n] {
		slopes[i] = m.slopeAt(node, z[3*node])
	}
	return slopes
}

func (m *coastal) widenSeeds(t *tile) {
	job, x := &m.job, &m.wide.unknowns
	factors, width := m.slopes(t, job.z), x.Width
	for i, node := range t.at[:t.n] {
		factors[i] = 1 / factors[i]
		clear(x.Entries(3*node, 3))
	}
	for j, seed := range job.state[job.columns.lo:job.columns.hi] {
		seed = t.of(seed, 3)
		for i, node := range t.at[:t.n] {
			src, dst := at3(seed, i), x.Values[3*node*width+j:]
			dst[2*width], dst[width], dst[0] = float32(src[2]), float32(src[1]), float32(factors[i]*src[0])
		}
	}
}

func (m *coastal) narrowSolutions(t *tile) {
	job, x := &m.job, &m.wide.unknowns
	factors, width := m.slopes(t, job.z), x.Width
	for i := range t.n {
		factors[i] = 1 / factors[i]
	}
	for j, column := range job.state[job.columns.lo:job.columns.hi] {
		column = t.of(column, 3)
		for i, node := range t.at[:t.n] {
			dst, src := at3(column, i), x.Values[3*node*width+j:]
			dst[2], dst[1], dst[0] = float64(src[2*width]), float64(src[width]), factors[i]*float64(src[0])
		}
	}
}

// widenSources is pushSources.
func (m *coastal) widenSources(t *tile) {
	job, l, x, sources := &m.job, m.job.derivative, &m.wide.unknowns, &m.wide.sources
	width, slopes := x.Width, [2][tileNodes]float64{m.slopes(t, l.past[0]), m.slopes(t, l.past[1])}
	for _, node := range t.at[:t.n] {
		clear(x.Entries(3*node, 3))
		clear(sources.Entries(9*node, 9))
	}
	for j := range job.columns.len() {
		newer, older := t.of(job.past[0][job.columns.lo+j], 3), t.of(job.past[len(job.past)-1][job.columns.lo+j], 3)
		for i, node := range t.at[:t.n] {
			a, b, dst := at3(newer, i), at3(older, i), sources.Values[9*node*width+j:]
			held := slopes[0][i] * a[0]
			x.Values[3*node*width+j] = float32(-m.area[node] / m.config.Step * held)
			dst[carried*width] = float32(third * (l.carry[1]*held + l.carry[2]*slopes[1][i]*b[0]))
			dst[newerU*width], dst[(newerU+1)*width] = float32(a[1]), float32(a[2])
			dst[olderU*width], dst[(olderU+1)*width] = float32(b[1]), float32(b[2])
		}
		m.eachField(t, j, func(field []float64, source int, factors *[tileNodes]float64) {
			for i, value := range field {
				sources.Values[(9*t.at[i]+source)*width+j] = float32(factors[i] * value)
			}
		})
	}
}

// narrowSources is its transpose. The sources of the halo are left to their owners.
func (m *coastal) narrowSources(t *tile) {
	if t.n = min(t.n, m.Owned-t.first); t.n <= 0 {
		return
	}
	job, l, x, sources := &m.job, m.job.derivative, &m.wide.unknowns, &m.wide.sources
	width, slopes := x.Width, [2][tileNodes]float64{m.slopes(t, l.past[0]), m.slopes(t, l.past[1])}
	for j := range job.columns.len() {
		newer, older := t.of(job.past[0][job.columns.lo+j], 3), t.of(job.past[len(job.past)-1][job.columns.lo+j], 3)
		for i, node := range t.at[:t.n] {
			a, b, src := at3(newer, i), at3(older, i), sources.Values[9*node*width+j:]
			stored, moved := -m.area[node]/m.config.Step*float64(x.Values[3*node*width+j]), third*float64(src[carried*width])
			a[0], a[1], a[2] = a[0]+slopes[0][i]*(stored+l.carry[1]*moved), a[1]+float64(src[newerU*width]), a[2]+float64(src[(newerU+1)*width])
			b[0], b[1], b[2] = b[0]+slopes[1][i]*l.carry[2]*moved, b[1]+float64(src[olderU*width]), b[2]+float64(src[(olderU+1)*width])
		}
		m.eachField(t, j, func(field []float64, source int, factors *[tileNodes]float64) {
			for i := range field {
				field[i] += factors[i] * float64(sources.Values[(9*t.at[i]+source)*width+j])
			}
		})
	}
}

// eachField visits the tile's stretch of each of a column's fields, with the factors that make a source of it.
func (m *coastal) eachField(t *tile, column int, visit func(field []float64, source int, factors *[tileNodes]float64)) {
	friction, bed, stress := m.fieldsOf(column)
	visit(t.of(friction, 1), byFriction, &t.friction)
	visit(t.of(bed, 1), byBed, &ones)
	visit(t.of(stress[0], 1), stressX, &thirds)
	visit(t.of(stress[1], 1), stressX+1, &thirds)
}

var ones, thirds = filled(1), filled(third)

func filled(value float64) (all [tileNodes]float64) {
	for i := range all {
		all[i] = value
	}
	return all
}
