package page

import (
	"encoding/base64"
	"errors"
	"io/fs"
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/html"

	"github.com/tailbook/tailbook/stdlib/plugin"
)

// confine makes HTML from a notebook fit a page that stands alone: nothing in
// it runs or is fetched, and no table overflows. The page's content security
// policy says the same again to the browser.
func (w *writer) confine(root *html.Node, attachments map[string]plugin.Bundle) {
	for _, n := range slices.Collect(root.Descendants()) {
		n.Attr = slices.DeleteFunc(n.Attr, func(a html.Attribute) bool {
			return strings.HasPrefix(a.Key, "on") || a.Key == "srcset" || a.Key == "href" && !isPlainLink(a.Val)
		})
		switch {
		case n.Type == html.CommentNode, is(n, "script", "iframe", "object", "embed", "link", "meta", "base", "plaintext"):
			replace(n)
		case is(n, "img"):
			w.embed(n, attachments)
		case is(n, "table") && !inside(n, "table"):
			holder := element("div")
			replace(n, holder)
			replace(holder, fitted("div", n, tableWidth(n)))
		}
	}
}

func isPlainLink(address string) bool {
	u, err := url.Parse(strings.TrimSpace(address))
	return err == nil && slices.Contains([]string{"", "http", "https", "mailto"}, u.Scheme)
}

// embed puts an image's bytes in the page, or a link to it in its place.
func (w *writer) embed(img *html.Node, attachments map[string]plugin.Bundle) {
	source := attribute(img, "src")
	if strings.HasPrefix(source, "data:") {
		return
	}
	mime, data, err := w.load(source, attachments)
	if err == nil {
		setAttribute(img, "src", dataURL(mime, data))
		return
	}
	w.warn("the image %s is left out: %v", source, err)
	link := with(element("a"), textNode("[image: "+strings.TrimSpace(attribute(img, "alt")+" "+source)+"]"))
	if isPlainLink(source) {
		setAttribute(link, "href", source)
	}
	replace(img, link)
}

func (w *writer) load(source string, attachments map[string]plugin.Bundle) (mime string, data []byte, err error) {
	if decoded, err := url.PathUnescape(source); err == nil {
		source = decoded
	}
	if name, ok := strings.CutPrefix(source, "attachment:"); ok {
		forms := attachments[name].Data
		for _, mime := range slices.Sorted(maps.Keys(forms)) {
			if strings.HasPrefix(mime, "image/") {
				return mime, forms[mime], nil
			}
		}
		return "", nil, errors.New("the cell has no such attachment")
	}
	name := path.Clean(source)
	if w.files == nil || strings.Contains(source, "://") || !fs.ValidPath(name) {
		return "", nil, errors.New("only a file in or below the notebook's folder can be embedded")
	}
	if data, err = fs.ReadFile(w.files, name); err != nil {
		return "", nil, err
	}
	if mime = http.DetectContentType(data); strings.EqualFold(path.Ext(name), ".svg") {
		mime = plugin.MIMESVG
	}
	if !strings.HasPrefix(mime, "image/") {
		return "", nil, errors.New("it is not an image")
	}
	return mime, data, nil
}

func dataURL(mime string, data []byte) string {
	return "data:" + mime + ";base64," + base64.StdEncoding.EncodeToString(data)
}
