package progress_test

import (
	"context"
	"fmt"
	"time"

	"github.com/tailbook/tailbook/models/progress"
)

func Example() {
	ctx := progress.With(context.Background(), func(u progress.Update) {
		if u.Finished {
			fmt.Println(u.Label, u.Done, "of", u.Total)
		}
	})
	task := progress.Start(ctx, "Refitting", 3)
	defer task.Finish()
	for range 3 {
		time.Sleep(50 * time.Millisecond)
		task.Add(1)
	}
	// Output: Refitting 3 of 3
}
