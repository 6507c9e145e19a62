package page

import (
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// element takes attributes as pairs of name and value.
func element(name string, attributes ...string) *html.Node {
	n := &html.Node{Type: html.ElementNode, Data: name, DataAtom: atom.Lookup([]byte(name))}
	for pair := range slices.Chunk(attributes, 2) {
		setAttribute(n, pair[0], pair[1])
	}
	return n
}

func textNode(text string) *html.Node { return &html.Node{Type: html.TextNode, Data: text} }

func with(parent *html.Node, children ...*html.Node) *html.Node {
	for _, child := range children {
		parent.AppendChild(child)
	}
	return parent
}

// replace puts other nodes where one was.
func replace(old *html.Node, nodes ...*html.Node) {
	for _, n := range nodes {
		old.Parent.InsertBefore(n, old)
	}
	old.Parent.RemoveChild(old)
}

// parse reads HTML into a container, so that an unclosed tag ends with it.
func parse(container *html.Node, source string) *html.Node {
	nodes, err := html.ParseFragment(strings.NewReader(source), element("div"))
	if err != nil { // nested too deeply
		return with(container, with(element("pre"), textNode(source)))
	}
	return with(container, nodes...)
}

func attribute(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

func setAttribute(n *html.Node, name, value string) {
	n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool { return a.Key == name })
	n.Attr = append(n.Attr, html.Attribute{Key: name, Val: value})
}

func is(n *html.Node, names ...string) bool {
	return n.Type == html.ElementNode && slices.Contains(names, n.Data)
}

// descendants lists the elements with any of the names, in order.
func descendants(root *html.Node, names ...string) []*html.Node {
	var found []*html.Node
	for n := range root.Descendants() {
		if is(n, names...) {
			found = append(found, n)
		}
	}
	return found
}

func find(root *html.Node, name string) *html.Node {
	for n := range root.Descendants() {
		if is(n, name) {
			return n
		}
	}
	return nil
}

func inside(n *html.Node, names ...string) bool {
	for parent := range n.Ancestors() {
		if is(parent, names...) {
			return true
		}
	}
	return false
}

func textOf(root *html.Node) string {
	var text strings.Builder
	for n := range root.Descendants() {
		if n.Type == html.TextNode {
			text.WriteString(n.Data)
		}
	}
	return strings.TrimSpace(text.String())
}
