package main

import (
	"cmp"
	"go/ast"
	"go/token"
)

type docs map[string]string

// docComments collects comments by "Name" or "Type.Member". Members of
// unexported types count, because embedding can promote them.
func docComments(files []*ast.File) docs {
	d := docs{}
	for _, file := range files {
		if text := file.Doc.Text(); len(text) > len(d[""]) {
			d[""] = text
		}
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				prefix := ""
				if decl.Recv != nil && len(decl.Recv.List) > 0 {
					prefix = typeName(decl.Recv.List[0].Type) + "."
				}
				d.add(prefix, decl.Name.Name, decl.Doc)
			case *ast.GenDecl:
				d.addGroup(decl)
			}
		}
	}
	return d
}

func (d docs) addGroup(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				d.add("", name.Name, cmp.Or(spec.Doc, spec.Comment, decl.Doc))
			}
		case *ast.TypeSpec:
			d.add("", spec.Name.Name, cmp.Or(spec.Doc, decl.Doc, spec.Comment))
			switch t := spec.Type.(type) {
			case *ast.StructType:
				d.addMembers(spec.Name.Name+".", t.Fields)
			case *ast.InterfaceType:
				d.addMembers(spec.Name.Name+".", t.Methods)
			}
		}
	}
}

func (d docs) addMembers(prefix string, members *ast.FieldList) {
	for _, member := range members.List {
		comment := cmp.Or(member.Doc, member.Comment)
		if len(member.Names) == 0 {
			d.add(prefix, typeName(member.Type), comment)
		}
		for _, name := range member.Names {
			d.add(prefix, name.Name, comment)
		}
	}
}

func (d docs) add(prefix, name string, comment *ast.CommentGroup) {
	if text := comment.Text(); text != "" && token.IsExported(name) {
		d[prefix+name] = text
	}
}

// typeName gives the bare name in a receiver's or an embedded field's type.
func typeName(e ast.Expr) string {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return e.Name
	case *ast.SelectorExpr:
		return e.Sel.Name
	case *ast.StarExpr:
		return typeName(e.X)
	case *ast.IndexExpr:
		return typeName(e.X)
	case *ast.IndexListExpr:
		return typeName(e.X)
	}
	return ""
}
