package driver

import (
	"errors"
	"fmt"
	"path/filepath"

	"swe-da/internal/format/ugrid"
	"swe-da/internal/format/vtu"
	"swe-da/internal/setup/adcirc"
)

// fieldFiles are the files that a run writes as it goes. Each is nil unless the case asks for it.
type fieldFiles struct {
	netcdf *ugrid.Writer
	vtu    *vtu.Writer
	fort63 *fort63
}

// fieldMarks say how far those files had got at a checkpoint.
type fieldMarks struct {
	NetCDF ugrid.Mark
	VTU    vtu.Mark
	Fort63 int // records
}

func (c *coastRecorder) open() (err error) {
	if c.r.dir != "" {
		err = c.openFields()
	}
	if err != nil && c.r.Noted > 0 {
		return fmt.Errorf("cannot go on with its files: %w; run without --resume to start afresh", err)
	}
	c.setBed()
	return err
}

func (c *coastRecorder) openFields() (err error) {
	r, f, want := c.r, &c.files, c.Output
	grid := ugrid.Grid{Coast: c.ground(), Start: r.Start, Title: r.Case.Title, Run: r.name, Program: r.options.Program, UTM: c.UTM()}
	grid.Coast.Depth = c.bed
	switch path := filepath.Join(r.dir, ugrid.FileName); {
	case want.Fields && r.Noted == 0:
		f.netcdf, err = ugrid.Create(path, grid)
	case want.Fields:
		f.netcdf, err = ugrid.Resume(path, grid, r.Files.NetCDF)
	}
	if err == nil && want.VTU {
		f.vtu, err = vtu.Resume(r.dir, grid, r.Files.VTU)
	}
	if err == nil && want.ADCIRC {
		layout := adcirc.Levels{Title: r.Case.Title, Mesh: c.Mesh, Step: r.Step, Every: r.TimeOf(want.FieldsEvery)}
		f.fort63, err = openFort63(filepath.Join(r.dir, "fort.63"), layout, r.Files.Fort63, c.bed)
	}
	return err
}

// setBed sets the nodal depth of the bed under the states that follow.
func (f *fieldFiles) setBed(depth []float64) {
	if f.netcdf != nil {
		f.netcdf.SetBed(depth)
	}
	if f.vtu != nil {
		f.vtu.SetBed(depth)
	}
	if f.fort63 != nil {
		f.fort63.bed = depth
	}
}

// take sees the state at every step, and writes it at an output time.
func (f *fieldFiles) take(t float64, z []float64, output bool) (err error) {
	switch {
	case f.netcdf != nil && output:
		err = f.netcdf.Write(t, z)
	case f.netcdf != nil:
		f.netcdf.Track(t, z)
	}
	if err == nil && output && f.vtu != nil {
		err = f.vtu.Write(t, z)
	}
	if err == nil && output && f.fort63 != nil && t > 0 {
		err = f.fort63.write(t, z)
	}
	return err
}

// sync puts the files on the disk.
func (f *fieldFiles) sync() (marks fieldMarks, err error) {
	if f.netcdf != nil {
		marks.NetCDF, err = f.netcdf.Sync()
	}
	if err == nil && f.vtu != nil {
		marks.VTU, err = f.vtu.Sync()
	}
	if err == nil && f.fort63 != nil {
		marks.Fort63, err = f.fort63.records, f.fort63.file.Sync()
	}
	return marks, err
}

func (f *fieldFiles) close() (err error) {
	if f.netcdf != nil {
		err = f.netcdf.Close()
	}
	if f.vtu != nil {
		err = errors.Join(err, f.vtu.Close())
	}
	if f.fort63 != nil {
		err = errors.Join(err, f.fort63.file.Close())
	}
	return err
}
