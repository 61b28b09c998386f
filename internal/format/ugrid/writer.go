package ugrid

import (
	"errors"
	"math"
	"slices"

	"swe-da/internal/format/netcdf"
)

// Writer writes one run's file as the run goes. The file is valid after every call.
type Writer struct {
	file     *netcdf.Writer
	nodal    *Nodal
	bed, wet []float64
	bedSaved bool // the file has it as it is
}

// Create starts the file at path, whose folder must exist.
func Create(path string, g Grid) (*Writer, error) {
	file, err := netcdf.Create(path, g.header())
	if err != nil {
		return nil, err
	}
	w, never := newWriter(file, g), slices.Repeat([]float64{math.NaN()}, len(g.Coast.Nodes))
	if err := errors.Join(w.putMesh(g), w.putBed(), w.SetPeak(never, never)); err != nil {
		_ = file.Close() // the first error is the one to report
		return nil, err
	}
	return w, nil
}

// Resume opens the file at path and takes it back to so many records. It leaves the peak to SetPeak.
func Resume(path string, g Grid, records int) (*Writer, error) {
	file, err := netcdf.Reopen(path, g.header(), records)
	if err != nil && g.UTM != nil { // the first release's files name no zone
		unplaced := g
		unplaced.UTM = nil
		if old, oldErr := netcdf.Reopen(path, unplaced.header(), records); oldErr == nil {
			file, err = old, nil
		}
	}
	if err != nil {
		return nil, err
	}
	return newWriter(file, g), nil
}

func newWriter(file *netcdf.Writer, g Grid) *Writer {
	return &Writer{file: file, nodal: NewNodal(g), wet: make([]float64, len(g.Coast.Depth)), bed: slices.Clone(g.Coast.Depth)}
}

func (w *Writer) putMesh(g Grid) error {
	nodes, cells := g.Coast.Nodes, g.Coast.Mesh.Cells
	x, y, corners := make([]float64, len(nodes)), make([]float64, len(nodes)), make([]float64, 0, 3*len(cells))
	for i, p := range nodes {
		x[i], y[i] = p.X, p.Y
	}
	for _, cell := range cells {
		corners = append(corners, float64(cell[0]), float64(cell[1]), float64(cell[2]))
	}
	return w.put([]string{nodeX, nodeY, faceNodes}, x, y, corners)
}

func (w *Writer) putBed() error {
	if w.bedSaved {
		return nil
	}
	elevation := make([]float64, len(w.bed))
	for i, depth := range w.bed {
		elevation[i] = 0 - depth // not -depth, which would write -0
	}
	err := w.file.Put(Bed, elevation)
	w.bedSaved = err == nil
	return err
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

// SetPeak writes each node's highest level, and the time of that. Both are NaN where it has never been wet.
func (w *Writer) SetPeak(level, time []float64) error {
	return w.put([]string{MaxLevel, MaxLevelTime}, level, time)
}

// Write adds the state z at time t to the file.
func (w *Writer) Write(t float64, z []float64) error {
	n := w.nodal
	n.Set(z, w.bed)
	if err := w.putBed(); err != nil {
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

// Sync puts the file on the disk, and returns the number of records that Resume can go back to.
func (w *Writer) Sync() (records int, err error) { return w.file.Records(), w.file.Sync() }

// Close releases the file.
func (w *Writer) Close() error { return errors.Join(w.putBed(), w.file.Close()) }
