ALTER TABLE "findings" ADD COLUMN "title" text;--> statement-breakpoint
ALTER TABLE "findings" ADD COLUMN "merged" jsonb;--> statement-breakpoint
ALTER TABLE "findings" ADD COLUMN "lowered_from" text;