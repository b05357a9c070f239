"""The templates of the proof and of the page."""

from gadget_design.progress import report


def render(folder: str, template: str, **values: object) -> str:
    """Templates mark values with << >> and statements with <% %>, which LaTeX leaves free."""
    import jinja2

    report("writing the file")
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(f"gadget_design.exporting.{folder}"),
        autoescape=jinja2.select_autoescape(),
        undefined=jinja2.StrictUndefined,
        variable_start_string="<<",
        variable_end_string=">>",
        block_start_string="<%",
        block_end_string="%>",
        comment_start_string="<#",
        comment_end_string="#>",
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template(template).render(values)
