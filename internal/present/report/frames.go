package report

import (
	"cmp"
	"math"
	"path/filepath"
	"slices"
	"sync"

	"swe-da/internal/format/netcdf"
	"swe-da/internal/format/results"
	"swe-da/internal/format/ugrid"
)

// fieldFile is one run's fields.nc. After its first fault it reads only gaps.
type fieldFile struct {
	run    *results.Run
	file   *netcdf.File
	times  []float64
	buffer []float64
	err    error
}

// openField returns nil unless the run has a file with a record in it.
func openField(run *results.Run, dir string) *fieldFile {
	file, err := netcdf.Open(filepath.Join(dir, run.Name, ugrid.FileName))
	if err != nil {
		return nil
	}
	f := &fieldFile{run: run, file: file}
	if f.times = f.read(ugrid.Time, -1); len(f.times) == 0 {
		f.close()
		return nil
	}
	return f
}

func (f *fieldFile) close() { _ = f.file.Close() } // nothing was written

// read returns a record of a variable, or all of it if record is negative. A
// record lasts until the next call.
func (f *fieldFile) read(name string, record int) (values []float64) {
	switch v := f.file.Var(name); {
	case f.err != nil || v == nil:
	case record < 0:
		values, f.err = f.file.Read(v)
	default:
		f.buffer, f.err = f.file.ReadSlab(f.buffer, v, record)
		values = f.buffer
	}
	return values
}

// frame is a run's water at one time, with gaps where it is dry.
type frame struct {
	Level packed `json:"level"`
	// Sunk is how far the run's bed lies below the case's, which gives the
	// water's depth in next to no room.
	Sunk packed `json:"sunk"`
	U    packed `json:"u"`
	V    packed `json:"v"`
}

func (f *frame) size() int { return f.Level.size() + f.Sunk.size() + f.U.size() + f.V.size() }

// frame returns nil for a record that the run did not reach.
func (f *fieldFile) frame(record int, m *displayMesh, bed []float64) *frame {
	if record >= len(f.times) {
		return nil
	}
	level, sunk := m.sample(f.read(ugrid.Level, record)), m.sample(f.read(ugrid.Depth, record))
	last := 0.0 // any value will do at a dry node
	for i, node := range m.nodes {
		if x := sunk[i] - level[i] - bed[node]; !math.IsNaN(x) {
			last = math.Round(x*1e6) / 1e6
		}
		sunk[i] = last
	}
	return &frame{pack(level, fineLevels), pack(sunk, fineLevels),
		pack(m.sample(f.read(ugrid.U, record)), coarseLevels), pack(m.sample(f.read(ugrid.V, record)), coarseLevels)}
}

// frames returns those of some records. Each thread has a view of its own, as reading a classic file changes nothing in it.
func (f *fieldFile) frames(records []int, m *displayMesh, bed []float64, threads int) []*frame {
	const most = 8 // each holds a whole field
	all, views := make([]*frame, len(records)), slices.Repeat([]fieldFile{*f}, min(threads, most))
	var group sync.WaitGroup
	for first := range views {
		view := &views[first]
		view.buffer = nil
		group.Go(func() {
			for i := first; i < len(records); i += len(views) {
				all[i] = view.frame(records[i], m, bed)
			}
		})
	}
	group.Wait()
	for _, view := range views {
		f.err = cmp.Or(f.err, view.err)
	}
	return all
}

// stride returns how many records to step by so as to show at most n of them.
// Where it can, it falls on every whole day.
func stride(times []float64, n int) int {
	least := (len(times) + max(n-1, 1) - 1) / max(n-1, 1)
	if len(times) <= n {
		return 1
	}
	perDay := day / (times[1] - times[0])
	if whole := int(math.Round(perDay)); whole >= 1 && math.Abs(perDay-float64(whole)) < 1e-6 && whole < len(times) {
		for s := least; s <= 2*least; s++ {
			if whole%s == 0 || s%whole == 0 {
				return s
			}
		}
	}
	return least
}
