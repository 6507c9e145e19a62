package typemap

import (
	"fmt"
	"go/types"
	"strings"
)

// typeString spells a type as the Go runtime does, which is not as go/types does.
func typeString(t types.Type) string { return spellType(t, false) }

// spellType qualifies names by their package's path if t is in a type argument.
func spellType(t types.Type, inArgument bool) string {
	spell := func(t types.Type) string { return spellType(t, inArgument) }
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Named:
		return namedString(t, inArgument)
	case *types.Pointer:
		return "*" + spell(t.Elem())
	case *types.Slice:
		return "[]" + spell(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), spell(t.Elem()))
	case *types.Map:
		return "map[" + spell(t.Key()) + "]" + spell(t.Elem())
	case *types.Chan:
		return map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + spell(t.Elem())
	case *types.Signature:
		return "func" + signatureString(t, spell)
	case *types.Struct:
		members := make([]string, t.NumFields())
		for i := range members {
			members[i] = spell(t.Field(i).Type())
			switch field := t.Field(i); {
			case field.Embedded():
			case inArgument:
				members[i] = field.Id() + " " + members[i]
			default:
				members[i] = field.Name() + " " + members[i]
			}
			if t.Tag(i) != "" {
				members[i] += fmt.Sprintf(" %q", t.Tag(i))
			}
		}
		return "struct " + braced(members)
	case *types.Interface:
		var members []string
		for method := range t.Methods() {
			members = append(members, method.Id()+signatureString(method.Signature(), spell))
		}
		return "interface " + braced(members)
	}
	return t.String()
}

func namedString(t *types.Named, inArgument bool) string {
	name := t.Obj().Name()
	if pkg := t.Obj().Pkg(); pkg != nil && inArgument {
		name = pkg.Path() + "." + name
	} else if pkg != nil {
		name = pkg.Name() + "." + name
	}
	var args []string
	for arg := range t.TypeArgs().Types() {
		args = append(args, spellType(arg, true))
	}
	if args == nil {
		return name
	}
	return name + "[" + strings.Join(args, ",") + "]"
}

func braced(members []string) string {
	if len(members) == 0 {
		return "{}"
	}
	return "{ " + strings.Join(members, "; ") + " }"
}

func signatureString(t *types.Signature, spell func(types.Type) string) string {
	list := func(tuple *types.Tuple) (spelt []string) {
		for v := range tuple.Variables() {
			spelt = append(spelt, spell(v.Type()))
		}
		return spelt
	}
	params, results := list(t.Params()), list(t.Results())
	if last := len(params) - 1; t.Variadic() {
		params[last] = "..." + strings.TrimPrefix(params[last], "[]")
	}
	text := "(" + strings.Join(params, ", ") + ")"
	switch len(results) {
	case 0:
		return text
	case 1:
		return text + " " + results[0]
	}
	return text + " (" + strings.Join(results, ", ") + ")"
}
