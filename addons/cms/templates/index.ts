export type {
  TemplateComment,
  TemplateData,
  TemplateForm,
  TemplateKind,
  TemplateRecord,
  TemplateSeries,
} from './data.ts';
export type { Template } from './parse.ts';
export { defaultTemplate, namedTemplate, readTemplates, type Templates } from './read.ts';
export { renderTemplate } from './render.ts';
