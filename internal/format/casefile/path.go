package casefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"swe-da/internal/format/input"
)

// Path names a file. Once a case is loaded it can be opened as it is: it is
// absolute, or relative to the working folder. With the tag folder it may name a folder.
type Path string

// read finds the file beside the case. One that a --set names may also be
// relative to the working folder, as the shell completes it.
func (p *Path) read(s slot) error {
	name, err := s.word()
	if err != nil {
		return err
	}
	if strings.TrimSpace(name) == "" || strings.ContainsFunc(name, unicode.IsControl) {
		return s.refuse(`write a path with / in place of \`, "the name of a file")
	}
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	path := name
	if !filepath.IsAbs(name) {
		path = filepath.Join(filepath.Dir(s.at.file), name)
	}
	info, err := os.Stat(path)
	if err != nil && s.at.set != "" {
		if here, missing := os.Stat(name); missing == nil {
			path, info, err = name, here, nil
		}
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s.at.fault(nearFile(path), fmt.Sprintf("%s: the file %q does not exist", s.name, path))
	case err != nil:
		return s.at.fault("", fmt.Sprintf("%s: %v", s.name, err))
	case info.IsDir() && s.tag.Get("folder") == "":
		return s.at.fault("name a file in it", fmt.Sprintf("%s: %q is a folder", s.name, path))
	}
	*p = Path(path)
	return nil
}

func (p *Path) write() *value { return textValue(filepath.ToSlash(string(*p))) }

// nearFile suggests a file of the same folder.
func nearFile(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path)) // with no folder there is nothing to suggest
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if input.Nearest(filepath.Base(path), names) != "" {
		return input.Suggest(filepath.Base(path), names)
	}
	return "paths are relative to the case file"
}

// from returns the path as a case in the folder dir must give it.
func (p Path) from(dir string) Path {
	target, err := filepath.Abs(string(p))
	base, baseErr := filepath.Abs(dir)
	if err != nil || baseErr != nil {
		return p
	}
	relative, err := filepath.Rel(base, target)
	if err != nil || filepath.IsAbs(string(p)) && !filepath.IsLocal(relative) {
		return Path(target)
	}
	if !filepath.IsLocal(relative) && (linked(base) || linked(filepath.Dir(target))) {
		return Path(target) // ".." through a link leads elsewhere
	}
	return Path(relative)
}

func linked(dir string) bool {
	resolved, err := filepath.EvalSymlinks(dir)
	return err == nil && resolved != dir
}
