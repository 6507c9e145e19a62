package dataset_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tailbook/tailbook/stdlib/dataset"
)

func ExampleRead() {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "kurse.csv")
	if err := os.WriteFile(path, []byte("Datum;Kurs\n14.01.2020;1.240,25\n13.01.2020;1.234,50\n"), 0o600); err != nil {
		log.Fatal(err)
	}

	f, err := dataset.Read(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Column("kurs"))
	for _, note := range f.Notes {
		fmt.Println(note)
	}
	// Output:
	// [1234.5 1240.25] <nil>
	// Separated by semicolons.
	// Dates from "Datum", day first.
	// Decimal comma in "Kurs".
	// The file is newest first; rows are now oldest first.
}
