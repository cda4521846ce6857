# Joins the report's HTML, CSS and JavaScript into one page, as a string constant for the library.
function(normalign_embed_report_page)
  set(page_dir ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/page)
  set(scripts model.js axes.js record_names.js dot_plot.js genes.js conservation.js tracks.js
              search.js table.js rows.js svg_context.js save.js main.js)
  list(TRANSFORM scripts PREPEND ${page_dir}/)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS
               ${page_dir}/page.html ${page_dir}/style.css ${scripts})

  file(READ ${page_dir}/style.css STYLE)
  set(SCRIPT "")
  foreach(script IN LISTS scripts)
    file(READ ${script} text)
    string(APPEND SCRIPT "${text}\n")
  endforeach()
  file(READ ${page_dir}/page.html PAGE)
  string(CONFIGURE "${PAGE}" PAGE @ONLY)

  set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
  file(CONFIGURE OUTPUT ${generated}/report/page.inc CONTENT [[R"page(@PAGE@)page"]] @ONLY)
  target_include_directories(normalign_cold PRIVATE ${generated})
endfunction()

normalign_embed_report_page()
