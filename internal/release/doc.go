// Package release holds the tests that keep faith with release 0.1.0: its
// exported Go API, its commands, flags and case keys, and what it stored. The
// files in testdata were written by that release, and stay as they are.
package release
