"""The steps of the GitHub action, which action.yml runs as `ddllint action STEP`."""
