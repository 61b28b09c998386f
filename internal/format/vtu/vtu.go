// Package vtu writes a run for ParaView: a VTK unstructured grid for each time,
// and a PVD index of them. Every triangle has three points of its own, so the
// solver's discontinuous fields appear as they are, with nothing averaged or clipped.
package vtu

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"swe-da/internal/format/atomicfile"
	"swe-da/internal/format/ugrid"
)

// IndexName is the file to open, in a run's folder. The grids lie in vtu/ beside it.
const IndexName = "fields.pvd"

// Writer writes one run's files as the run goes.
type Writer struct {
	dir     string
	grid    ugrid.Grid
	bed     []float64
	mark    Mark
	indexed int // how many times the index lists
}

// Mark is the point that a Writer has reached, to be kept in a restart file.
type Mark struct {
	Times []float64
}

// Create starts the files in a run's folder.
func Create(dir string, g ugrid.Grid) (*Writer, error) {
	return Resume(dir, g, Mark{})
}

// Resume takes the files in dir back to mark. The zero Mark is the start.
func Resume(dir string, g ugrid.Grid, mark Mark) (*Writer, error) {
	w := &Writer{dir: dir, grid: g, bed: slices.Clone(g.Coast.Depth), mark: Mark{Times: slices.Clone(mark.Times)}}
	if err := w.writeIndex(); err != nil {
		return nil, err
	}
	for i := len(mark.Times); ; i++ {
		if err := os.Remove(filepath.Join(dir, gridName(i))); errors.Is(err, fs.ErrNotExist) {
			return w, nil
		} else if err != nil {
			return nil, err
		}
	}
}

func gridName(i int) string { return fmt.Sprintf("vtu/fields_%06d.vtu", i) }

// SetBed sets the nodal depth of the bed under the states that follow.
func (w *Writer) SetBed(depth []float64) { copy(w.bed, depth) }

// Write adds the state z at time t.
func (w *Writer) Write(t float64, z []float64) error {
	err := atomicfile.Write(filepath.Join(w.dir, gridName(len(w.mark.Times))), func(out io.Writer) error {
		return writeGrid(out, w.grid, w.bed, t, z)
	})
	if err != nil {
		return err
	}
	w.mark.Times = append(w.mark.Times, t)
	// The index may trail by a sixteenth, so that its cost stays linear in the run's length.
	if len(w.mark.Times)-w.indexed <= w.indexed/16 {
		return nil
	}
	return w.writeIndex()
}

// Sync completes the index, and returns the point that Resume can go back to.
func (w *Writer) Sync() (Mark, error) {
	return Mark{Times: slices.Clone(w.mark.Times)}, w.writeIndex()
}

// Close completes the index.
func (w *Writer) Close() error { return w.writeIndex() }

func (w *Writer) writeIndex() error {
	w.indexed = len(w.mark.Times)
	return atomicfile.Write(filepath.Join(w.dir, IndexName), func(out io.Writer) error {
		fmt.Fprint(out, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n<Collection>\n")
		for i, t := range w.mark.Times {
			fmt.Fprintf(out, "<DataSet timestep=\"%s\" part=\"0\" file=\"%s\"/>\n", strconv.FormatFloat(t, 'f', -1, 64), gridName(i))
		}
		fmt.Fprint(out, "</Collection>\n</VTKFile>\n")
		return nil
	})
}
