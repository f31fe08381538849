package doctest

import (
	"bytes"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// A page holds what can be checked in a Markdown file.
type page struct {
	blocks  []block
	links   []string
	anchors []string
}

type block struct {
	line int // of the first line of body
	info string
	body string
}

func readPage(path string) (page, error) {
	source, err := os.ReadFile(path)
	if err != nil {
		return page{}, err
	}
	source = bytes.ReplaceAll(source, []byte("\r\n"), []byte("\n"))
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
	var p page
	err = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			p.add(node, source)
		}
		return ast.WalkContinue, nil
	})
	return p, err
}

// notInAnchor matches what GitHub drops from a heading to name its anchor.
var notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)

func (p *page) add(node ast.Node, source []byte) {
	switch node := node.(type) {
	case *ast.Link:
		p.links = append(p.links, string(node.Destination))
	case *ast.Image:
		p.links = append(p.links, string(node.Destination))
	case *ast.Heading:
		title := strings.ToLower(string(node.Lines().Value(source)))
		p.anchors = append(p.anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(title, ""), " ", "-"))
	case *ast.FencedCodeBlock, *ast.CodeBlock:
		b := block{body: string(node.Lines().Value(source))}
		if node.Lines().Len() > 0 {
			b.line = 1 + bytes.Count(source[:node.Lines().At(0).Start], []byte("\n"))
		}
		if fenced, ok := node.(*ast.FencedCodeBlock); ok && fenced.Info != nil {
			b.info = string(fenced.Info.Value(source))
		}
		p.blocks = append(p.blocks, b)
	}
}

// follow checks a link of the page at from, unless it leads to another site.
func follow(from, link string) error {
	u, err := url.Parse(link)
	if err != nil || u.Scheme != "" || u.Host != "" {
		return err
	}
	target := from
	if u.Path != "" {
		target = filepath.Join(filepath.Dir(from), u.Path)
	}
	if _, err := os.Stat(target); err != nil {
		return fmt.Errorf("the link %s leads to no file", link)
	}
	if u.Fragment == "" || filepath.Ext(target) != ".md" {
		return nil
	}
	p, err := readPage(target)
	if err == nil && !slices.Contains(p.anchors, u.Fragment) {
		return fmt.Errorf("the link %s leads to no heading", link)
	}
	return err
}
