package outdir

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// What we write at the top of a folder, and in the subfolder of each run.
var (
	topFiles = []string{"summary.json", "observations.csv", "report.html", "restart.bin", "restart.prev", "sweep.csv", "sweep.svg", "draws.csv", "rmse.svg", "bias.svg", "bound.svg"}
	runNames = []string{"truth", "free", "4dvar", "dc", "dc-wme"}
	runFiles = []string{"stations.csv", "fields.nc", "harmonics.csv", "fort.61", "fort.63", "fields.pvd", "vtu/fields_*.vtu",
		"bands.csv", "constants.csv", "estimates.csv", "calibrated/case.toml", "calibrated/fort.13", "calibrated/fort.14"}
)

// ours lists the result files in dir, by their paths from it.
func ours(dir string) []string {
	patterns := append([]string{finished}, topFiles...)
	for _, run := range runNames {
		for _, file := range runFiles {
			patterns = append(patterns, run+"/"+file)
		}
	}
	var found []string
	for _, pattern := range patterns {
		matches, _ := fs.Glob(os.DirFS(dir), pattern) // the patterns are well formed
		found = append(found, matches...)
	}
	return found
}

// promote puts finished results in the place of the earlier ones. Wherever it
// is cut off, calling it again completes it.
func (d *Dir) promote() error {
	from := filepath.Join(d.root, moving)
	if exists(d.staging, finished) {
		if err := d.clear(); err != nil {
			return err
		}
		if err := os.Rename(d.staging, from); err != nil {
			return err
		}
	}
	if !exists(from) {
		return nil
	}
	err := fs.WalkDir(os.DirFS(from), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(d.root, name), 0o777)
		}
		return os.Rename(filepath.Join(from, name), filepath.Join(d.root, name))
	})
	if err != nil {
		return err
	}
	return os.RemoveAll(from)
}

// clear removes the earlier results, and the folders that this empties.
func (d *Dir) clear() error {
	for _, name := range ours(d.root) {
		if err := os.Remove(filepath.Join(d.root, name)); err != nil {
			return err
		}
		for dir := filepath.Dir(name); dir != "."; dir = filepath.Dir(dir) {
			_ = os.Remove(filepath.Join(d.root, dir)) // fails while it holds anything
		}
	}
	return nil
}

// stageCopy makes Unfinished a copy of the finished results.
func (d *Dir) stageCopy() error {
	to := filepath.Join(d.root, copying)
	for _, name := range ours(d.root) {
		if name == finished {
			continue
		}
		if err := copyFile(filepath.Join(to, name), filepath.Join(d.root, name)); err != nil {
			return errors.Join(err, os.RemoveAll(to))
		}
	}
	return os.Rename(to, d.staging)
}

func copyFile(to, from string) error {
	src, err := os.Open(from)
	if err != nil {
		return err
	}
	defer src.Close() //nolint:errcheck // only read
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	dst, err := os.Create(to)
	if err != nil {
		return err
	}
	_, err = io.Copy(dst, src)
	return errors.Join(err, dst.Close())
}
