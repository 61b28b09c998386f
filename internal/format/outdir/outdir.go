// Package outdir looks after a folder of results. It refuses a folder that is
// not ours or that another run is using, and keeps earlier results until new
// ones are complete.
//
// The first run writes straight into the folder. A later one writes into the
// subfolder Unfinished, whose files take the place of the earlier ones when it
// succeeds. Files that the user has added are left alone.
package outdir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"swe-da/internal/format/input"
)

// Unfinished is the subfolder that a run writes into while earlier results stand.
const Unfinished = "unfinished"

const (
	marker   = ".swe-da"   // says that the folder is ours, and carries the lock
	finished = ".finished" // says that the results beside it are complete
	copying  = ".copying"  // a copy that is to become Unfinished
	moving   = ".moving"   // complete results on their way up
)

// Dir is a folder of results, held against other runs until Close.
type Dir struct {
	root, staging string
	work          string
	lock          *os.File
}

// Busy is the error of a folder that another run holds.
type Busy struct{ fault *input.Error }

func (b Busy) Error() string { return b.fault.Error() }
func (b Busy) Unwrap() error { return b.fault }

// Open claims the folder at path, making it if need be. It changes no results.
func Open(path string) (*Dir, error) {
	if err := claimable(path); err != nil {
		return nil, err
	}
	lock, err := create(path)
	if err != nil {
		return nil, &input.Error{File: path, Problem: "cannot write results here: " + reason(err), Fix: "choose another folder with --out"}
	}
	if !tryLock(lock) {
		_ = lock.Close() // nothing was written
		return nil, Busy{&input.Error{File: path, Problem: "another run is writing to this folder", Fix: "wait for it, or choose another folder with --out"}}
	}
	d := &Dir{root: path, staging: filepath.Join(path, Unfinished), lock: lock}
	if err := d.promote(); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func claimable(path string) error {
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return &input.Error{File: path, Problem: "this is a file, and results need a folder", Fix: "choose another name with --out"}
	}
	entries, _ := os.ReadDir(path) // a folder that cannot be read fails when it is written to
	foreign := slices.IndexFunc(entries, func(e fs.DirEntry) bool {
		return !slices.Contains([]string{".DS_Store", "Thumbs.db", "desktop.ini", "lost+found"}, e.Name())
	})
	if foreign < 0 || exists(path, marker) {
		return nil
	}
	return &input.Error{
		File:    path,
		Problem: fmt.Sprintf("this folder holds %q and is not one that swe-da made, so nothing was written to it", entries[foreign].Name()),
		Fix:     "name a new or empty folder with --out",
	}
}

func create(path string) (*os.File, error) {
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(filepath.Join(path, marker), os.O_RDWR|os.O_CREATE, 0o666)
}

func reason(err error) string {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err.Error()
	}
	return err.Error()
}

func exists(parts ...string) bool {
	_, err := os.Stat(filepath.Join(parts...))
	return err == nil
}

// Latest is the folder of the most recent attempt, where its restart would be.
func (d *Dir) Latest() string {
	if exists(d.staging) {
		return d.staging
	}
	return d.root
}

// Complete reports whether the most recent attempt was finished.
func (d *Dir) Complete() bool { return exists(d.Latest(), finished) }

// Discard removes an unfinished attempt that stands beside earlier results.
func (d *Dir) Discard() error { return os.RemoveAll(d.staging) }

// Fresh returns the folder for a run that starts from nothing.
func (d *Dir) Fresh() (string, error) {
	if err := d.Discard(); err != nil {
		return "", err
	}
	d.work = d.root
	if len(ours(d.root)) > 0 {
		d.work = d.staging
	}
	return d.work, os.MkdirAll(d.work, 0o777)
}

// Continue returns the folder for a run that goes on from Latest, with that
// attempt's files in it. Finished results are copied, so that they survive a failure.
func (d *Dir) Continue() (string, error) {
	if d.Complete() {
		if err := d.stageCopy(); err != nil {
			return "", fmt.Errorf("cannot copy the results in %s to go on from them: %w", d.root, err)
		}
	}
	d.work = d.Latest()
	return d.work, nil
}

// Finish makes what the run has written the folder's results.
func (d *Dir) Finish() error {
	if err := os.WriteFile(filepath.Join(d.work, finished), nil, 0o666); err != nil {
		return err
	}
	return d.promote()
}

// Close lets other runs use the folder.
func (d *Dir) Close() error { return d.lock.Close() }
