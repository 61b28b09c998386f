package report_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/input"

	"swe-da/internal/present/report"
	"swe-da/internal/sharedtest"
	"swe-da/study"
)

func TestBeachInBrowser(t *testing.T) {
	browser := report.StartBrowser(t)
	c, err := study.Load(filepath.Join(sharedtest.Root(t), "cases", "balzano", "configA.toml"), "time.duration=3h")
	if err != nil {
		t.Fatal(err)
	}
	out := filepath.Join(t.TempDir(), "out")
	if _, err := c.Run(t.Context(), study.Options{Threads: 1, Out: out}); err != nil {
		t.Fatal(err)
	}
	html, err := os.ReadFile(filepath.Join(out, "report.html"))
	if err != nil {
		t.Fatal(err)
	}
	page, complaints := report.Visit(t, browser, string(html))

	text := page.MustElement("main").MustText()
	for _, want := range []string{"144 triangles", "Run minus truth", "Cost against iteration", "Eigenvalues of L against the noise"} {
		if !strings.HasPrefix(text, "Assimilation ") || !strings.Contains(text, want) {
			t.Fatalf("no answer, or no %q, in\n%s", want, text)
		}
	}
	pictures := map[string]bool{}
	for _, key := range []input.Key{input.Home, input.ArrowRight, input.End} {
		page.MustElement("#time").MustType(key)
		pictures[page.MustEval(`() => document.querySelector("#maps canvas").toDataURL()`).Str()] = true
	}
	if all := complaints(); len(pictures) != 3 || len(all) > 0 {
		t.Errorf("three times give %d maps, and the page complains: %q", len(pictures), all)
	}
}
