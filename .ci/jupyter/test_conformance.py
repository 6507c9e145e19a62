"""Jupyter's own kernel tests. The pager is the one sample that does not apply:
`?name` is ordinary output, so that a notebook keeps it."""

import jupyter_kernel_test


class TestKernel(jupyter_kernel_test.KernelTests):
    kernel_name = "tailbook"
    language_name = "go"
    file_extension = ".go"

    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "oops")'
    code_generate_error = 'panic("oops")'
    code_inspect_sample = "evt.FitGPD"
    code_clear_output = "display.Clear()"
    code_history_pattern = "1?2*"
    supported_history_operations = ("tail", "range", "search")

    completion_samples = (
        {"text": "strings.NewRepl", "matches": {"NewReplacer"}},
        {"text": "margins.Spec{GARC", "matches": {"GARCH"}},
    )
    complete_code_samples = ("1", "x := 3", "func f() int {\n\treturn 1\n}")
    incomplete_code_samples = ("func f() {", "x := `raw", "1 +")
    invalid_code_samples = ("x := )",)
    code_execute_result = (
        {"code": "1+2+3", "result": "6"},
        {"code": "[]int{1, 2}", "result": "[1 2]"},
    )
    code_display_data = (
        {"code": 'display.HTML("<b>x</b>")', "mime": "text/html"},
        {"code": 'display.Markdown("*x*")', "mime": "text/markdown"},
        {"code": 'display.LaTeX("x^2")', "mime": "text/latex"},
        {"code": "display.JSON([]int{1})", "mime": "application/json"},
        {"code": "display.Show(plot.New())", "mime": "image/png"},
    )


class TestWelcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "tailbook"
    support_iopub_welcome = True
