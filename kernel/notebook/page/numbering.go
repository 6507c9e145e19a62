package page

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/tailbook/tailbook/kernel/notebook"
)

// captionFromCell gives a cell's caption, or its list of them, to those of its
// figures and tables that have none of their own.
func captionFromCell(section *html.Node, metadata notebook.Metadata) {
	captions := make([]string, 1)
	if !metadata.Get("caption", &captions[0]) && !metadata.Get("caption", &captions) {
		return
	}
	targets := descendants(section, "figcaption")
	if len(targets) == 0 {
		targets = descendants(section, "table")
	}
	for i, n := range targets[:min(len(targets), len(captions))] {
		if is(n, "table") && find(n, "caption") == nil {
			n.InsertBefore(with(element("caption"), textNode(captions[i])), n.FirstChild)
		} else if textOf(n) == "" {
			n.AppendChild(textNode(captions[i]))
		}
	}
}

var ownNumber = regexp.MustCompile(`^(Table|Figure|Appendix)s? (([A-Z]\.?)?\d+([.–-]\d+)*[a-z]?|[A-Z]|[IVX]+)\b[.:]?`)

// numberCaptions numbers figures and captioned tables. A caption may bring its
// own number, as one that follows a paper does. The others of its kind are then
// S1, S2 and so on, so that no number means two things.
func numberCaptions(body *html.Node) {
	for name, kind := range map[string]string{"figcaption": "Figure", "caption": "Table"} {
		captions := descendants(body, name)
		series, count := "", 0
		if slices.ContainsFunc(captions, func(n *html.Node) bool { return ownNumber.MatchString(textOf(n)) }) {
			series = "S"
		}
		for _, n := range captions {
			label := ownNumber.FindString(textOf(n))
			if label == "" {
				count++
				label = fmt.Sprintf("%s %s%d. ", kind, series, count)
			} else if rest, ok := strings.CutPrefix(n.FirstChild.Data, label); ok && n.FirstChild.Type == html.TextNode {
				n.FirstChild.Data = rest
			} else {
				continue
			}
			n.InsertBefore(with(element("b"), textNode(label)), n.FirstChild)
		}
	}
}

// addContents lists the headings before the first section, and gives the title.
func addContents(body *html.Node) (title string) {
	headings := descendants(body, "h1", "h2", "h3")
	if len(headings) > 0 && is(headings[0], "h1") {
		title, headings = textOf(headings[0]), headings[1:]
	}
	list := element("ul")
	taken := map[string]bool{}
	for _, heading := range headings {
		// Jupyter's anchors, so that a notebook's links to its sections work here too.
		id := cmp.Or(attribute(heading, "id"), strings.Join(strings.Fields(textOf(heading)), "-"))
		for base, n := id, 2; taken[id]; n++ {
			id = fmt.Sprintf("%s-%d", base, n)
		}
		taken[id] = true
		setAttribute(heading, "id", id)
		link := element("a", "href", "#"+id)
		copyWords(link, heading)
		list.AppendChild(with(element("li", "class", heading.Data), link))
	}
	if len(headings) > 1 {
		contents := with(element("nav", "aria-label", "Contents"), with(element("b"), textNode("Contents")), list)
		headings[0].Parent.InsertBefore(contents, headings[0])
	}
	return title
}

// copyWords copies a heading's text and formulas, less its links and images.
func copyWords(to, from *html.Node) {
	for n := range from.ChildNodes() {
		if is(n, "a", "img") {
			copyWords(to, n)
			continue
		}
		twin := &html.Node{Type: n.Type, Data: n.Data, DataAtom: n.DataAtom, Namespace: n.Namespace, Attr: slices.Clone(n.Attr)}
		copyWords(twin, n)
		to.AppendChild(twin)
	}
}
