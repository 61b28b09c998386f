package report

import (
	"fmt"
	"math"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/input"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"

	"swe-da/internal/sharedtest"
)

// startBrowser starts the installed Chromium, with its own use of the network turned off.
func startBrowser(tb testing.TB) *rod.Browser {
	tb.Helper()
	l := launcher.New().Bin(sharedtest.Tool(tb, "chromium", "chromium-browser", "google-chrome")).
		Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("no-first-run").
		Set("disable-background-networking").Set("disable-component-update").Set("disable-sync")
	address, err := l.Launch()
	must(tb, err)
	browser := rod.New().ControlURL(address).Timeout(3 * time.Minute)
	tb.Cleanup(func() {
		l.Kill()
		l.Cleanup()
	})
	must(tb, browser.Connect())
	return browser.WithPanic(func(failure any) { tb.Fatal(failure) })
}

// visit opens a page from a file. Its complaints are all that it has written to
// the console, thrown or asked for so far.
func visit(tb testing.TB, browser *rod.Browser, html string) (page *rod.Page, complaints func() []string) {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "report.html")
	must(tb, os.WriteFile(path, []byte(html), 0o600))
	address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	page = browser.MustPage()
	var all []string
	var lock sync.Mutex
	note := func(text string) {
		lock.Lock()
		defer lock.Unlock()
		all = append(all, text)
	}
	caughtUp := make(chan struct{})
	go page.EachEvent(
		func(e *proto.RuntimeExceptionThrown) { note("exception: " + e.ExceptionDetails.Exception.Description) },
		func(e *proto.LogEntryAdded) { note("log: " + e.Entry.Text) },
		func(e *proto.RuntimeConsoleAPICalled) {
			if e.Type == proto.RuntimeConsoleAPICalledTypeClear {
				caughtUp <- struct{}{}
			} else {
				note(fmt.Sprint("console: ", e.Args[0].Value))
			}
		},
		func(e *proto.NetworkRequestWillBeSent) {
			if to := e.Request.URL; to != address && !strings.HasPrefix(to, "data:") {
				note("request: " + to)
			}
		})()
	page.MustNavigate(address).MustWaitLoad()
	return page, func() []string {
		page.MustEval(`() => console.clear()`) // events come in order, so this one is the last
		<-caughtUp
		lock.Lock()
		defer lock.Unlock()
		return all
	}
}

func TestInBrowser(t *testing.T) {
	browser := startBrowser(t)
	tw := newTwin(t, 8, 9, 9)
	page, complaints := visit(t, browser, render(t, tw.Results, tw.dir))
	picture := func() string { return page.MustEval(`() => document.querySelector("#maps canvas").toDataURL()`).Str() }
	// shown is the value that a panel of the time maps shows at a place.
	shown := func(panel int, x, y float64) float64 {
		return page.MustEval(`(panel, x, y) => {
			const { view, layer } = document.querySelectorAll("#maps canvas")[panel];
			const value = view.valueAt(layer.values, view.pixelAt(view.px(x), view.py(y)));
			return isNaN(value) ? -999 : value;
		}`, panel, x, y).Num()
	}

	if text := page.MustElement("#maps h3").MustText(); text != "Water level at 3 d 00 h 00 min" {
		t.Errorf("the maps open with %q", text)
	}
	before := picture()
	page.MustElement("#time").MustType(input.ArrowLeft)
	if picture() == before {
		t.Error("the slider does not change the map")
	}
	for _, c := range []struct {
		panel   int
		x, want float64
	}{{0, 2000, tide(2.5*day, 2000, "truth")}, {1, 2000, tide(2.5*day, 2000, "4dvar")}, {2, 2500, 0.2}, {5, 2500, 0.3}, {0, 7900, -999}} {
		if got := shown(c.panel, c.x, 1000); math.Abs(got-c.want) > 0.005 {
			t.Errorf("panel %d shows %g at x = %g, want %g", c.panel, got, c.x, c.want)
		}
	}
	page.MustElementR("#maps button", "^Depth$").MustClick()
	if got, want := shown(1, 2000, 1000), 4+dredged+tide(2.5*day, 2000, "4dvar"); math.Abs(got-want) > 0.02 {
		t.Errorf("the depth is %g, want %g", got, want)
	}

	page.MustElementR(".legend label", "Free run").MustClick()
	if hidden := page.MustEval(`() => [...document.querySelector("#series .figures > svg").querySelectorAll("path")]
		.filter((path) => getComputedStyle(path).display === "none").length`).Int(); hidden != 1 {
		t.Errorf("turning the free run off hides %d lines", hidden)
	}

	page.MustEval(`() => document.querySelectorAll("input[type=checkbox], button:not(.play)").forEach((control) => control.click())`)
	page.MustEval(`() => (location.hash = "station-9")`)
	page.MustWait(`() => document.getElementById("station-9").checkVisibility()`)
	if title := page.MustElement("h1").MustText(); title != tw.Title || page.MustEval(`() => document.images.length`).Int() > 0 {
		t.Errorf("the title became %q, or a picture", title)
	}
	if all := complaints(); len(all) > 0 {
		t.Errorf("the page complains: %q", all)
	}

	bare := newTwin(t, 2, 0, 2)
	bare.Runs, bare.Coast.LonLat = bare.Runs[1:2], true
	for name, html := range map[string]string{
		"one run":   render(t, bare.Results, bare.dir),
		"no fields": render(t, tw.Results, t.TempDir()),
		"Lorenz":    render(t, lorenz("lorenz96", 8), ""),
	} {
		if _, complaints := visit(t, browser, html); len(complaints()) > 0 {
			t.Errorf("the page with %s complains: %q", name, complaints())
		}
	}

	// The same watch does notice a page that misbehaves.
	_, complaints = visit(t, browser, hostile+"<script>missing()</script>")
	for _, want := range []string{"console: ran", "a.png", "exception: ReferenceError"} {
		if all := strings.Join(complaints(), "\n"); !strings.Contains(all, want) {
			t.Errorf("no %q among %q", want, all)
		}
	}
}
