package manual

import (
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"

	"swe-da/internal/sharedtest"
)

var (
	block    = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```")
	span     = regexp.MustCompile("`[^`\n]*`")
	link     = regexp.MustCompile(`\]\(([^)#:\s]*)(?:#([^)\s]*))?\)`)
	heading  = regexp.MustCompile(`(?m)^#+ (.*)$`)
	unspelt  = regexp.MustCompile(`[^\pL\pN_ -]`)
	repoPath = regexp.MustCompile("[` ](?:\\./)?((?:internal|tools|cmd|docs|scripts)/[\\w./-]*\\w)")
)

// pages returns the repository, and the text of each page by its path.
func pages(t *testing.T) (fs.FS, map[string]string) {
	root, all := os.DirFS(sharedtest.Root(t)), map[string]string{}
	names, err := fs.Glob(root, "docs/*/*.md")
	if err != nil || len(names) == 0 {
		t.Fatalf("no pages: %v", err)
	}
	for _, name := range append(names, "README.md") {
		text, err := fs.ReadFile(root, name)
		if err != nil {
			t.Fatal(err)
		}
		all[name] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return root, all
}

func anchors(page string) (all []string) {
	for _, h := range heading.FindAllStringSubmatch(block.ReplaceAllString(page, ""), -1) {
		all = append(all, strings.ReplaceAll(unspelt.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
	}
	return all
}

func TestLinksLeadSomewhereAndToEveryPage(t *testing.T) {
	root, all := pages(t)
	linked := map[string]bool{"README.md": true}
	for name, page := range all {
		for _, l := range link.FindAllStringSubmatch(span.ReplaceAllString(block.ReplaceAllString(page, ""), ""), -1) {
			target := name
			if l[1] != "" {
				target = path.Join(path.Dir(name), l[1])
				linked[target] = true
			}
			if _, err := fs.Stat(root, target); err != nil || l[2] != "" && !slices.Contains(anchors(all[target]), l[2]) {
				t.Errorf("%s: the link to %s#%s leads nowhere", name, l[1], l[2])
			}
		}
	}
	for name := range all {
		if !linked[name] {
			t.Errorf("no page links to %s", name)
		}
	}
}

func TestPathsThatPagesNameAreInTheRepository(t *testing.T) {
	root, all := pages(t)
	for name, page := range all {
		for _, p := range repoPath.FindAllStringSubmatch(page, -1) {
			if _, err := fs.Stat(root, p[1]); err != nil {
				t.Errorf("%s names %s, which is not there", name, p[1])
			}
		}
		if strings.Contains(page, "../shared") {
			t.Errorf("%s points outside the repository", name)
		}
	}
}

func TestExamplesAreTOML(t *testing.T) {
	_, all := pages(t)
	for name, page := range all {
		for _, b := range block.FindAllStringSubmatch(page, -1) {
			if b[1] != "toml" {
				continue
			}
			if err := toml.Unmarshal([]byte(b[2]), new(map[string]any)); err != nil {
				t.Errorf("%s: %v in\n%s", name, err, b[2])
			}
		}
	}
}
