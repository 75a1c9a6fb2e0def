name: Bug report
description: Something does not work as the docs say. For a vulnerability, see SECURITY.md instead.
body:
  - type: textarea
    id: behaviour
    attributes:
      label: What happened, and what did you expect?
    validations:
      required: true
  - type: textarea
    id: program
    attributes:
      label: A short program that shows it
      description: Include the command that starts it, and the keys to press.
      render: typescript
  - type: input
    id: library
    attributes:
      label: The library's version
      placeholder: 0.5.0, from JSR
    validations:
      required: true
  - type: input
    id: runtime
    attributes:
      label: Runtime
      placeholder: Deno 2.9.6
    validations:
      required: true
  - type: input
    id: system
    attributes:
      label: System and CPU
      placeholder: macOS 15, arm64
    validations:
      required: true
  - type: input
    id: terminal
    attributes:
      label: Terminal and shell
      description: Name anything in between too, such as tmux, SSH or a container.
      placeholder: iTerm2 3.5, tmux 3.5a, zsh
    validations:
      required: true
  - type: textarea
    id: check
    attributes:
      label: The library's own check
      description: In a clone, run `npm start -- --check` or `deno task start --check` in that terminal, and paste the output.
      render: text
