package ugrid

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"swe-da/internal/format/netcdf"
)

// Writer writes one run's file as the run goes. The file is valid after every call.
type Writer struct {
	file     *netcdf.Writer
	nodal    *Nodal
	bed, wet []float64
	// peak and peakTime are NaN at a node that has never been wet.
	peak, peakTime []float64
	// bedSaved and peakSaved tell whether the file has them as they are.
	bedSaved, peakSaved bool
}

// Mark is the point that a Writer has reached, to be kept in a restart file.
type Mark struct {
	Records                int
	Bed                    []float64
	MaxLevel, MaxLevelTime []float64
}

// Create starts the file at path, whose folder must exist.
func Create(path string, g Grid) (*Writer, error) {
	file, err := netcdf.Create(path, g.header())
	if err != nil {
		return nil, err
	}
	never := slices.Repeat([]float64{math.NaN()}, len(g.Coast.Nodes))
	return start(file, g, Mark{Bed: g.Coast.Depth, MaxLevel: never, MaxLevelTime: never})
}

// Resume opens the file at path and takes it back to mark.
func Resume(path string, g Grid, mark Mark) (*Writer, error) {
	if n := len(g.Coast.Nodes); len(mark.Bed) != n || len(mark.MaxLevel) != n || len(mark.MaxLevelTime) != n {
		return nil, fmt.Errorf("%s was written for another mesh", path)
	}
	file, err := netcdf.Reopen(path, g.header(), mark.Records)
	if err != nil && g.UTM != nil { // the first release's files name no zone
		unplaced := g
		unplaced.UTM = nil
		if old, oldErr := netcdf.Reopen(path, unplaced.header(), mark.Records); oldErr == nil {
			file, err = old, nil
		}
	}
	if err != nil {
		return nil, err
	}
	return start(file, g, mark)
}

func start(file *netcdf.Writer, g Grid, mark Mark) (*Writer, error) {
	w := &Writer{file: file, nodal: NewNodal(g.Coast.Mesh), wet: make([]float64, len(mark.Bed)),
		bed: slices.Clone(mark.Bed), peak: slices.Clone(mark.MaxLevel), peakTime: slices.Clone(mark.MaxLevelTime)}
	if err := errors.Join(w.putMesh(g), w.putFixed()); err != nil {
		_ = file.Close() // the first error is the one to report
		return nil, err
	}
	return w, nil
}

func (w *Writer) putMesh(g Grid) error {
	var x, y, corners []float64
	for _, p := range g.Coast.Nodes {
		x, y = append(x, p.X), append(y, p.Y)
	}
	for _, cell := range g.Coast.Mesh.Cells {
		corners = append(corners, float64(cell[0]), float64(cell[1]), float64(cell[2]))
	}
	return w.put([]string{nodeX, nodeY, faceNodes}, x, y, corners)
}

// putFixed brings up to date the variables that change but have no time axis.
func (w *Writer) putFixed() error {
	if !w.bedSaved {
		elevation := make([]float64, len(w.bed))
		for i, depth := range w.bed {
			elevation[i] = 0 - depth // not -depth, which would write -0
		}
		if err := w.file.Put(Bed, elevation); err != nil {
			return err
		}
	}
	if !w.peakSaved {
		if err := w.put([]string{MaxLevel, MaxLevelTime}, w.peak, w.peakTime); err != nil {
			return err
		}
	}
	w.bedSaved, w.peakSaved = true, true
	return nil
}

func (w *Writer) put(names []string, values ...[]float64) error {
	for i, name := range names {
		if err := w.file.Put(name, values[i]); err != nil {
			return err
		}
	}
	return nil
}

// SetBed sets the nodal depth of the bed under the states that follow.
func (w *Writer) SetBed(depth []float64) {
	w.bedSaved = w.bedSaved && slices.Equal(w.bed, depth)
	copy(w.bed, depth)
}

// Track takes the state z at time t into the maximum level. Call it at every step.
func (w *Writer) Track(t float64, z []float64) {
	w.nodal.SetLevel(z, w.bed)
	w.raisePeak(t)
}

func (w *Writer) raisePeak(t float64) {
	for i, level := range w.nodal.Level {
		if !math.IsNaN(level) && !(level <= w.peak[i]) {
			w.peak[i], w.peakTime[i], w.peakSaved = level, t, false
		}
	}
}

// Write adds the state z at time t to the file, and tracks it.
func (w *Writer) Write(t float64, z []float64) error {
	n := w.nodal
	n.Set(z, w.bed)
	w.raisePeak(t)
	if err := w.putFixed(); err != nil {
		return err
	}
	for i, h := range n.Depth {
		w.wet[i] = 0
		if h > 0 {
			w.wet[i] = 1
		}
	}
	return w.file.Append([]float64{t}, n.Level, n.Depth, n.U, n.V, w.wet)
}

// Sync puts the file on the disk, and returns the point that Resume can go back to.
func (w *Writer) Sync() (Mark, error) {
	mark := Mark{Records: w.file.Records(), Bed: slices.Clone(w.bed),
		MaxLevel: slices.Clone(w.peak), MaxLevelTime: slices.Clone(w.peakTime)}
	return mark, w.file.Sync()
}

// Close writes the final maxima and releases the file.
func (w *Writer) Close() error { return errors.Join(w.putFixed(), w.file.Close()) }
