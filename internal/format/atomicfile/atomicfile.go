// Package atomicfile replaces files whole, so that a reader, a crash or a full
// disk meets either the old content or the new.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what write produces, making its folder
// if need be. The writer is buffered and remembers its first error, so write
// may leave the results of its calls unchecked. On any error the old file stays.
func Write(path string, write func(io.Writer) error) error {
	if err := replace(path, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// WriteBytes replaces the file at path with data.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Temporary is the name under which the new content of path is put together.
// It is fixed, so that what a killed program leaves is reused by the next.
func Temporary(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".part")
}

func replace(path string, write func(io.Writer) error) (err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	f, err := os.Create(Temporary(path))
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = os.Remove(f.Name()) // the first error is the one to report
		}
	}()
	if err := fill(f, write); err != nil {
		_ = f.Close()
		return cause(err, f.Name())
	}
	if err := f.Close(); err != nil {
		return cause(err, f.Name())
	}
	return os.Rename(f.Name(), path)
}

func fill(f *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriterSize(f, 1<<16)
	if err := write(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return f.Sync()
}

// cause drops the temporary file's name, which would only puzzle the user.
func cause(err error, temporary string) error {
	if e, ok := errors.AsType[*os.PathError](err); ok && e.Path == temporary {
		return e.Err
	}
	return err
}
