package casefile

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"swe-da/internal/format/input"
)

// Warnings are faults that do not stop a run.
type Warnings = []*input.Error

// Load reads the case at path, and applies the overrides, each KEY=VALUE.
// It checks every value and that every file exists, but opens no other file.
func Load(path string, sets ...string) (*Case, error) {
	data, err := input.ReadBytes(path, input.MaxTyped)
	if err != nil {
		return nil, err
	}
	return Parse(path, data, sets...)
}

// Parse is Load for a file whose content is at hand.
func Parse(path string, data []byte, sets ...string) (*Case, error) {
	text, err := input.Decode(path, data)
	if err != nil {
		return nil, err
	}
	root, warnings, err := parseFile(path, text)
	if err != nil {
		return nil, err
	}
	if len(root.items) == 0 {
		return nil, root.at.fault("swe-da init writes one to start from", "the case is empty")
	}
	return (&Case{File: path, source: root, mended: warnings}).With(sets...)
}

// With returns a new case: the one that c was loaded from, with more overrides.
// It is safe for concurrent use.
func (c *Case) With(sets ...string) (*Case, error) {
	root := c.source
	for _, set := range sets {
		over, err := parseSet(c.File, set)
		if err != nil {
			return nil, err
		}
		if root, err = overlay(root, over); err != nil {
			return nil, err
		}
	}
	if err := checkVersion(root); err != nil {
		return nil, err
	}
	own, changes := splitTruth(root)
	next, err := build(c.File, own)
	if err != nil {
		return nil, err
	}
	next.source, next.mended = root, c.mended
	next.Warnings = slices.Concat(c.mended, next.Warnings)
	if next.Truth != nil {
		err = next.buildTruth(changes)
	}
	if err != nil {
		return nil, err
	}
	return next, nil
}

// checkVersion comes first, since a newer case may have keys that we do not know.
func checkVersion(root *value) error {
	v := root.child("version")
	if v == nil {
		return nil
	}
	n, err := slot{v, "version", `check:"min=1"`}.integer()
	if err == nil && n > Version {
		return v.at.fault("use a newer swe-da", fmt.Sprintf("the case has version %d, and this program reads up to version %d", n, Version))
	}
	return err
}

func build(file string, root *value) (*Case, error) {
	c := &Case{File: file, source: root}
	if err := decode(reflect.ValueOf(c).Elem(), slot{value: root}); err != nil {
		return nil, err
	}
	return c, c.resolve()
}

// Name is the case file's name without its folder and extension.
func (c *Case) Name() string {
	base := filepath.Base(c.File)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// Steps returns d as a number of time steps.
func (c *Case) Steps(d Duration) int { return int(math.Round(float64(d / c.Time.Step))) }

// Given reports whether the file or an override gives the dotted key. An item
// of a list is named by its position, as in "boundary.0.ramp".
func (c *Case) Given(key string) bool {
	if c.source == nil {
		return false
	}
	_, found := c.source.lookup(key)
	return found
}

// Errorf describes a fault at the place that gives the dotted key or, where
// nothing does, the table nearest above it.
func (c *Case) Errorf(key, fix, format string, args ...any) *input.Error {
	at := place{file: c.File}
	if c.source != nil {
		v, _ := c.source.lookup(key)
		at = v.at
	}
	return at.fault(fix, fmt.Sprintf(format, args...))
}

func (c *Case) warn(w *input.Error) { c.Warnings = append(c.Warnings, w) }

// problemOf is an error's text without its place or its fix.
func problemOf(err error) string {
	if fault, ok := errors.AsType[*input.Error](err); ok {
		return fault.Problem
	}
	return err.Error()
}
