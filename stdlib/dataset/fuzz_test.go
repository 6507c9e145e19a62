package dataset

import (
	"archive/zip"
	"context"
	"io"
	"strings"
	"testing"
)

// Workbook returns an xlsx file whose sheets hold the given rows, as XML.
// Style 1 is a date, 2 a custom month, 3 per cent and 4 a custom number.
func Workbook(properties string, sheets ...string) string {
	var out strings.Builder
	archive := zip.NewWriter(&out)
	add := func(name, content string) {
		w, _ := archive.Create(name)
		_, _ = io.WriteString(w, content)
	}
	var list, links string
	for i, rows := range sheets {
		name := string(rune('A' + i))
		list += `<sheet name="` + name + `" id="` + name + `"/>`
		links += `<Relationship Id="` + name + `" Type="x/worksheet" Target="` + name + `.xml"/>`
		add("xl/"+name+".xml", "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
	}
	add("xl/workbook.xml", "<workbook>"+properties+"<sheets>"+list+"</sheets></workbook>")
	add("xl/_rels/workbook.xml.rels", "<Relationships>"+links+"</Relationships>")
	add("xl/sharedStrings.xml", "<sst><si><t>date</t></si><si><r><t>clo</t></r><r><t>se</t></r></si></sst>")
	add("xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="mmm\-yy"/><numFmt numFmtId="165" formatCode='0.0 "days";[Red]0'/></numFmts>`+
		`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="10"/><xf numFmtId="165"/></cellXfs></styleSheet>`)
	_ = archive.Close()
	return out.String()
}

func exercise(t *testing.T, data string, o Options) {
	o.MaxBytes = 1 << 20
	f, err := parse(context.Background(), data, o)
	if err != nil {
		return
	}
	if _, err := f.Select(f.Names()...); err != nil || f.String() == "" {
		t.Errorf("a malformed frame: %v", err)
	}
	_, _ = Check(f)
	_, _ = Long(f)
}

func FuzzText(f *testing.F) {
	for i, seed := range []string{
		"Title\n\nDate,Close,Vol.\n\"Mar 20, 2020\",\"2,025.31\",1.2M\n\"Mar 19, 2020\",-,(3)\n\nSource: x",
		"Price;A;A\r\nTicker;x;y\r\nDate;;\r\n13.01.20;1,5%;2 €\r\n", "\xff\xfea\x00\t\x00b\x00\n\x001\x00",
		"Year,Month,Day,Time,x\n2019,Nov,1,09:30 PM,1\n,Dec,2,10:00+01:00,2\nTotal,,,,3", "k,2019,2020-01,2020Q1\na,1,,2\n",
		"{\"a\":1,\"date\":\"2020-01-02\"}\n{\"b\":[1]}", "sep=|\ndate|x\n43831|1\n", "Period x\n2019 1\nJan 2\nFeb 3\n", "Year,Jan\n2019,1\n",
	} {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(i+1))
	}
	options := []Options{
		{}, {HeaderRow: 1}, {HeaderRow: 2}, {HeaderRow: NoHeader}, {LastRow: 2}, {DateColumn: "x"}, {DateLayout: ExcelSerial},
		{DateLayout: YearFirst}, {DateLayout: "2/1/06"}, {Separator: ' '}, {Decimal: ','}, {Text: []string{"x"}, Missing: []string{"1"}},
	}
	f.Fuzz(func(t *testing.T, data string, choice uint8) { exercise(t, data, options[int(choice)%len(options)]) })
}

func FuzzSheet(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" t="s"><v>0</v></c><c t="inlineStr"><is><t>x</t></is></c></row><row><c r="B3" s="1"><v>43831</v></c><c s="3"><v>1.5</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) { exercise(t, Workbook("", rows), Options{}) })
}
