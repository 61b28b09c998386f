package main

import (
	"bufio"
	"io"
	"strings"
	"testing"
	"time"

	"swe-da/study"
)

func TestALogShowsIterationsThoughNothingIsDone(t *testing.T) {
	defer func(was time.Duration) { logEvery = was }(logEvery)
	logEvery = time.Millisecond
	from, to := io.Pipe()
	p := newProgress(to, false)
	p.iterate(study.Iteration{Run: "4dvar", Window: 1, Windows: 2, Number: 7, Cost: 123.5})
	// The same line comes again, so that a long iteration is not silent.
	for lines, seen := bufio.NewScanner(from), 0; seen < 2 && lines.Scan(); {
		if strings.HasSuffix(lines.Text(), "; 4dvar, window 1 of 2: iteration 7, cost 123.5") {
			seen++
		} else if lines.Text() != "0% done after 0s" {
			t.Fatalf("got %q", lines.Text())
		}
	}
	if err := from.Close(); err != nil {
		t.Fatal(err)
	}
	p.finish()
}
