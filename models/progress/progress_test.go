package progress

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

func TestUpdatesAreThrottled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var got []Update
		ctx := With(t.Context(), func(u Update) { got = append(got, u) })
		work := func(task *Task, steps int) {
			for range steps {
				time.Sleep(10 * time.Millisecond)
				task.Add(1)
			}
			task.Finish()
			task.Finish()
		}
		work(Start(ctx, "short", 5), 5)
		work(Start(With(ctx, nil), "silenced", 25), 25)
		work(Start(ctx, "long", 25), 25)
		want := []Update{{2, "long", 10, 25, false}, {2, "long", 20, 25, false}, {2, "long", 25, 25, true}}
		if !slices.Equal(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}
